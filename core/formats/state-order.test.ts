import { expect, test } from "vitest";
import { chosenOrder } from "./state-order.ts";

const NAMES = ["1.2V.s3p", "m400mV.s3p", "0p5V.s3p"];
const order = (stateOrder) => chosenOrder(NAMES, { stateOrder }).order;

test("states go by their values, or in the order that is given", () => {
  expect([order(undefined), order("falling"), order(["0p5V", "1.2V.s3p"])]).toEqual([
    [1, 2, 0],
    [0, 2, 1],
    [2, 0],
  ]);
});

test("an order that repeats a state, or names one that is not there, is refused", () => {
  expect(() => order(["0p5V", "1.2V", "0p5V.s3p"])).toThrow(/twice/);
  expect(() => order(["0p5V", "2V"])).toThrow(/"2V"/);
});
