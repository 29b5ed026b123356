import { z } from "zod";
import { clip } from "../space.js";
import { type AdamState, adamInit, adamStep } from "./adam.js";
import { decayed, needsTwo, type Optimizer, positive, randomFor, type Search, share } from "./optimizer.js";
import { centredRanks } from "./ranks.js";

const schema = z.strictObject({
  learningRate: positive.default(0.15),
  learningRateDecay: share.default(1),
  learningRateFloor: share.default(0.001),
  /** Probabilities stay this far from 0 and 1. */
  margin: z.number().min(0.0001).max(0.5).default(0.001),
  mirrored: z.boolean().default(false),
  /** The probability that a bit of the starting genotype is kept. */
  startProbability: z.number().gt(0.5).max(1).default(0.95),
});
type Settings = z.infer<typeof schema>;
type Distribution = { readonly rho: Float64Array };

const thresholdsByRho = new WeakMap<Float64Array, Uint16Array>();

/** rho in 65,536ths, padded to an even length. Worked out once a generation. */
function thresholdsOf(rho: Float64Array): Uint16Array {
  let thresholds = thresholdsByRho.get(rho);
  if (!thresholds) {
    thresholds = new Uint16Array(rho.length + (rho.length & 1));
    for (let i = 0; i < rho.length; i++) thresholds[i] = Math.round(rho[i] * 2 ** 16);
    thresholdsByRho.set(rho, thresholds);
  }
  return thresholds;
}

/** Adds `weight` to `sums` at each bit that is set in one candidate. A random word draws two bits, with no branch. */
function addSample(
  search: Search<Settings>,
  rho: Float64Array,
  index: number,
  weight: number,
  sums: Float64Array,
): void {
  const { mirrored } = search.settings;
  const thresholds = thresholdsOf(rho);
  const random = randomFor(search, mirrored ? index >> 1 : index);
  const flip = mirrored && index & 1 ? -1 : 0;
  for (let i = 0; i < sums.length; i += 2) {
    const word = random.uint32() ^ flip;
    sums[i] += weight * (((word & 0xffff) - thresholds[i]) >>> 31);
    if (i + 1 < sums.length) sums[i + 1] += weight * (((word >>> 16) - thresholds[i + 1]) >>> 31);
  }
}

/** Evolving connectivity (Wang and others, 2023): a probability rho per bit, which ascends mean(F (bits - rho)). */
export const ec: Optimizer<Settings, Distribution & AdamState, Distribution> = {
  name: "ec",
  summary: "evolving connectivity: learns a probability for each connection",
  geneTypes: ["bits"],
  schema,
  defaults: { population: 10_240, generations: 1000 },
  objection: needsTwo,

  init({ space, settings }, start) {
    const kept = Math.min(settings.startProbability, 1 - settings.margin);
    const rho = start?.map((bit) => (bit ? kept : 1 - kept)) ?? new Float64Array(space.size).fill(0.5);
    return { rho, ...adamInit(space.size) };
  },
  ask: (_search, { rho }) => ({ rho }),
  candidate: (search, { rho }, index, point) => addSample(search, rho, index, 1, point.fill(0)),

  tell(search, state, fitness) {
    const { settings, generation, space } = search;
    // Centred ranks sum to 0, so the term in rho drops out.
    const direction = new Float64Array(space.size);
    for (const [index, rank] of centredRanks(fitness).entries()) {
      if (rank !== 0) addSample(search, state.rho, index, rank / fitness.length, direction);
    }
    const moments = adamStep(state, direction, generation);
    const rate = decayed(settings.learningRate, settings.learningRateDecay, settings.learningRateFloor, generation);
    const rho = new Float64Array(space.size);
    for (const { from, to, scale } of space.segments) {
      for (let i = from; i < to; i++) {
        rho[i] = clip(state.rho[i] + rate * scale * direction[i], settings.margin, 1 - settings.margin);
      }
    }
    return { rho, ...moments };
  },

  incumbents: ({ rho }) => [rho.map((probability) => (probability > 0.5 ? 1 : 0))],
};
