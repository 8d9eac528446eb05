import { create } from "zustand";

interface Question {
  title: string;
  text: string;
  /** The last must be the safe choice, which loses nothing. */
  choices: readonly string[];
  answer(choice: string | undefined): void;
}

export const useQuestion = create<{ question?: Question }>()(() => ({}));

/** Resolves to undefined if the user closes it. A new question closes the one before. */
export function ask<Choice extends string>(
  title: string,
  text: string,
  choices: readonly Choice[],
): Promise<Choice | undefined> {
  useQuestion.getState().question?.answer(undefined);
  return new Promise((resolve) => {
    const answer = (choice: string | undefined): void => {
      useQuestion.setState({ question: undefined });
      resolve(choice as Choice | undefined);
    };
    useQuestion.setState({ question: { title, text, choices, answer } });
  });
}
