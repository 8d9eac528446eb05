import type { ReactElement } from "react";
import { useQuestion } from "../link/question.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";

export function QuestionDialog(): ReactElement | undefined {
  const { question } = useQuestion();
  if (!question) return undefined;
  const { title, text, choices, answer } = question;
  return (
    <Dialog title={title} onClose={() => answer(undefined)}>
      <p className="question">{text}</p>
      <div className="row actions">
        {choices.map((choice, i) => (
          <Button
            key={choice}
            urgent
            kind={i === choices.length - 1 ? "primary" : "plain"}
            onClick={() => answer(choice)}
          >
            {choice}
          </Button>
        ))}
      </div>
    </Dialog>
  );
}
