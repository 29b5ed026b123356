import type { Controller, MaybePromise } from "../../runtime/controller.js";
import { HebbitError, InputError, messageOf } from "../../support/errors.js";
import { type Lifetime, runLifetime, type StepObserver } from "../../tasks/lifetime.js";
import type { Environment, Task } from "../../tasks/task.js";
import { noMoments, observe } from "../moments.js";
import type { Round, Trial } from "./venue.js";

/** Where lifetimes are lived. */
export interface World {
  readonly name: string;
  live(controller: Controller, seed: number, observer: StepObserver): Promise<Lifetime>;
  close(): MaybePromise<void>;
}

/** Readies a controller to be one of a round's candidates. */
export type Loader = (round: Round, candidate: number) => MaybePromise<Controller>;

/** A task's world. Its environment is made when first needed. */
export function worldOf(task: Task): World {
  let environment: Environment | undefined;
  return {
    name: task.name,
    async live(controller, seed, observer) {
      environment ??= await task.createEnvironment();
      return runLifetime(task, environment, controller, seed, observer);
    },
    close: () => environment?.close?.(),
  };
}

async function live(world: World, controller: Controller, seed: number, observer: StepObserver): Promise<Lifetime> {
  const failure = (what: string): string => `The task ${world.name} ${what} (seed ${seed}). Correct the task.`;
  const lifetime = await world.live(controller, seed, observer).catch((error: unknown) => {
    throw error instanceof HebbitError
      ? error
      : new InputError(failure(`failed: ${messageOf(error)}`), { cause: error });
  });
  const wrong = lifetime.episodeScores.findIndex((score) => !Number.isFinite(score));
  if (wrong >= 0) throw new InputError(failure(`gave the score ${lifetime.episodeScores[wrong]}`));
  return lifetime;
}

/** Runs trials one at a time. Every venue comes down to this, which is why all give the same scores. */
export class Scorer {
  private loaded?: { round: Round; candidate: number; controller: Controller };
  private readonly selection?: World;

  /** `onStep` is called at every control step. A generation's candidates live in `selection`, if there is one. */
  constructor(
    private readonly world: World,
    selection: Task | undefined,
    private readonly load: Loader,
    private readonly onStep: () => void,
  ) {
    this.selection = selection && worldOf(selection);
  }

  async score(round: Round, trial: number): Promise<Trial> {
    const candidate = Math.floor(trial / round.episodes);
    const lifetime = trial % round.episodes;
    if (this.loaded?.round !== round || this.loaded.candidate !== candidate) {
      this.loaded = { round, candidate, controller: await this.load(round, candidate) };
    }
    const { controller } = this.loaded;
    const moments = lifetime === 0 && candidate < (round.observers ?? 0) ? noMoments(controller.inputs) : undefined;
    const world = (round.draws && this.selection) || this.world;
    const seed = (round.firstSeed + lifetime) >>> 0;
    const { score, steps, metrics } = await live(world, controller, seed, (environment) => {
      this.onStep();
      if (moments) observe(moments, environment.observation);
    });
    return round.draws || round.points ? { score, steps, moments } : { score, steps, metrics };
  }

  async close(): Promise<void> {
    await this.selection?.close();
    await this.world.close();
  }
}
