import { z } from "zod";
import { randomGenes } from "../../controllers/genes.js";
import { fillNormal, moveFrom } from "./noise.js";
import { decayed, needsTwo, type Optimizer, positive, randomFor, share } from "./optimizer.js";
import { bestFirst } from "./ranks.js";

const schema = z.strictObject({
  sigma: positive.default(0.35),
  sigmaDecay: share.default(1),
  sigmaFloor: share.default(0.01),
  eliteShare: share.default(0.25),
});

/** Both are empty until there is something to search around. */
type State = { readonly mean: Float64Array; readonly best: Float64Array };

/** The last generation's best, and Gaussian draws around the mean of its elite (Ferigo and others, 2024). */
export const es1: Optimizer<z.infer<typeof schema>, State, State> = {
  name: "es1",
  summary: "evolution strategy that samples around the mean of the best quarter",
  geneTypes: ["real"],
  schema,
  defaults: { population: 40, generations: 500 },
  objection: needsTwo,
  init: (_search, start = new Float64Array()) => ({ mean: start, best: start }),
  ask: (_search, state) => state,

  candidate(search, { mean, best }, index, point) {
    const { space, settings, generation } = search;
    const random = randomFor(search, index);
    if (mean.length === 0) point.set(randomGenes(space.segments, random));
    else if (index === 0) point.set(best);
    else {
      fillNormal(random, point);
      moveFrom(space, mean, decayed(settings.sigma, settings.sigmaDecay, settings.sigmaFloor, generation), point);
    }
  },

  tell(search, state, fitness) {
    const { space, settings, population } = search;
    const elite = bestFirst(fitness).slice(0, Math.max(1, Math.round(settings.eliteShare * population)));
    const sum = new Float64Array(space.size);
    const point = new Float64Array(space.size);
    // From the least fit up, so that `point` ends as the best.
    for (const index of elite.toReversed()) {
      es1.candidate(search, state, index, point);
      for (let i = 0; i < sum.length; i++) sum[i] += point[i];
    }
    const mean = sum.map((total) => total / elite.length);
    // Rounding can leave the mean of genes on a bound just past it.
    space.confine(mean);
    return { mean, best: point };
  },

  incumbents: ({ mean, best }) => [mean, best],
};
