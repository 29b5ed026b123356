import { z } from "zod";
import { randomGenes } from "../../controllers/genes.js";
import { mean as average } from "../statistics.js";
import { type AdamState, adamInit, adamStep } from "./adam.js";
import { fillNormal, moveFrom } from "./noise.js";
import { decayed, needsTwo, type Optimizer, OWN_STREAM, positive, randomFor, type Search, share } from "./optimizer.js";
import { centredRanks } from "./ranks.js";

const schema = z.strictObject({
  sigma: positive.default(0.1),
  sigmaDecay: share.default(0.999),
  sigmaFloor: share.default(0.01),
  learningRate: positive.default(0.2),
  learningRateDecay: share.default(0.995),
  learningRateFloor: share.default(0.001),
  adam: z.boolean().default(false),
  weightDecay: share.default(0),
});
type Settings = z.infer<typeof schema>;
type Distribution = { readonly mean: Float64Array };

function sigmaOf({ settings, generation }: Search<Settings>): number {
  return decayed(settings.sigma, settings.sigmaDecay, settings.sigmaFloor, generation);
}

/** 1/(m sigma) sum F e, with F the standardised centred ranks. Each pair's noise is made again from its seed. */
function gradientOf(search: Search<Settings>, fitness: readonly number[]): Float64Array {
  const ranks = centredRanks(fitness);
  const spread = Math.sqrt(average(ranks.map((rank) => rank * rank)));
  const gradient = new Float64Array(search.space.size);
  const noise = new Float64Array(search.space.size);
  for (let pair = 0; 2 * pair < ranks.length; pair++) {
    const difference = ranks[2 * pair] - (ranks[2 * pair + 1] ?? 0);
    if (difference === 0) continue;
    const weight = difference / (spread * ranks.length * sigmaOf(search));
    fillNormal(randomFor(search, pair), noise);
    for (let i = 0; i < noise.length; i++) gradient[i] += weight * noise[i];
  }
  return gradient;
}

/** Gradient ascent on ranks, with mirrored Gaussian noise (Salimans and others, 2017). */
export const es2: Optimizer<Settings, Distribution & AdamState, Distribution> = {
  name: "es2",
  summary: "evolution strategy that follows a gradient estimated from mirrored noise",
  geneTypes: ["real"],
  schema,
  defaults: { population: 500, generations: 500 },
  objection: needsTwo,

  init: (search, start) => ({
    mean: start ?? randomGenes(search.space.segments, randomFor(search, OWN_STREAM)),
    ...adamInit(search.settings.adam ? search.space.size : 0),
  }),
  ask: (_search, { mean }) => ({ mean }),

  candidate(search, { mean }, index, point) {
    fillNormal(randomFor(search, index >> 1), point);
    moveFrom(search.space, mean, index & 1 ? -sigmaOf(search) : sigmaOf(search), point);
  },

  tell(search, state, fitness) {
    const { settings, generation, space } = search;
    const rate = decayed(settings.learningRate, settings.learningRateDecay, settings.learningRateFloor, generation);
    const direction = gradientOf(search, fitness);
    const { momentum, power } = settings.adam ? adamStep(state, direction, generation) : state;
    const shrunk = state.mean.map((gene) => gene * (1 - rate * settings.weightDecay));
    moveFrom(space, shrunk, rate, direction);
    return { mean: direction, momentum, power };
  },

  incumbents: ({ mean }) => [mean],
};
