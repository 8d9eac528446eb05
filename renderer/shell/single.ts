import { call, useStation } from "../link/connection.ts";
import { ask } from "../link/question.ts";
import { moment } from "../ui/text.ts";

/** Single, which first asks about a sweep that was cut short. */
export async function sweepOnce(): Promise<void> {
  const { interrupted } = useStation.getState();
  if (!interrupted) return void (await call("measure.single"));
  const { takenAt, done, total } = interrupted;
  const choice = await ask(
    "Go on with the interrupted sweep?",
    `The sweep of ${moment(takenAt)} stopped after ${done} of ${total} readings. Go on only if nothing has been reconnected since.`,
    ["Start again", "Go on"],
  );
  if (choice) await call("measure.single", { resume: choice === "Go on" });
}
