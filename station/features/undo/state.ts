/** What Undo and Redo would each change, in a few words. Absent, there is nothing to change. */
export interface UndoState {
  undo?: string;
  redo?: string;
}
