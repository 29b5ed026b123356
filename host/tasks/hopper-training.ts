import type { TrainingHints } from "./task.js";

/** EC's own default, 1,000 generations, would take hours. The hopper example needed 153. */
const rsnn = { generations: 200 };

/**
 * Standing still earns the whole reward for staying alive, and evolution that is paid it stops there. Without it the
 * recurrent kinds learn to hop. wnchl only learned to fall forwards, and scored less than by standing.
 */
const unpaid = { selectionOptions: { aliveReward: 0 } };

export const hopperTraining: TrainingHints = {
  hidden: [32],
  byController: { rsnn: { ...rsnn, ...unpaid }, "dense-rsnn": unpaid, gru: unpaid, lstm: unpaid },
};
export const walker2dTraining: TrainingHints = { hidden: [64], byController: { rsnn } };
export const humanoidTraining: TrainingHints = { hidden: [128, 64], byController: { rsnn } };
