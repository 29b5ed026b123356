import type { ExperimentSettings } from "../../evolve/index.js";
import { formatNumber } from "../../report/format.js";
import { championsAt, commonCost, comparison, differs, learningCurves } from "../findings.js";
import type { Lab } from "../lab.js";
import { type Arm, type Finding, groupsOf, type Sample, type Study, type TrainedArm } from "../study.js";

const EC = { name: "ec", learningRate: 0.15, learningRateDecay: 1, margin: 0.001, mirrored: false };
const ES = { name: "es2", adam: true, weightDecay: 0.1, sigmaDecay: 1, learningRateDecay: 1 };
const SPIKING = { optimizer: { ...ES, learningRate: 0.15, sigma: 0.3 }, small: {} };
const GATED = { optimizer: { ...ES, learningRate: 0.01, sigma: 0.02 }, small: { learningRate: 0.02, sigma: 0.05 } };

/** The authors' sizes and optimisers, and what a `small` population changes. The rest are compared with the first. */
const MODELS = [
  {
    label: "EC rsnn",
    kind: "rsnn",
    size: 256,
    optimizer: EC,
    small: { learningRate: 0.05, margin: 0.01, mirrored: true },
  },
  { label: "ES dense-rsnn", kind: "dense-rsnn", size: 256, ...SPIKING },
  { label: "ES gru", kind: "gru", size: 256, ...GATED },
  { label: "ES lstm", kind: "lstm", size: 128, ...GATED },
];

/** The authors ran 1,000 generations, which is at most this many steps. Steps, not generations, end every run here. */
const FULL: ExperimentSettings = { population: 10_240, maxSteps: 10_240 * 1000 * 1000, selectionOptions: null };
const SMALL: ExperimentSettings = {
  population: 128,
  maxSteps: 4_000_000,
  // So short a search that is paid for staying alive only learns to stand.
  selectionOptions: { aliveReward: 0 },
  rescoreEvery: 5,
  rescoreEpisodes: 6,
  finalEpisodes: 1,
};
const SMALL_NETWORK_SHARE = 1 / 4;

function armsOn(task: string, full: boolean): Arm[] {
  return MODELS.map(({ label, kind, size, optimizer, small }) => ({
    group: task,
    label,
    settings: {
      ...(full ? FULL : SMALL),
      task,
      controller: { kind },
      hidden: [full ? size : size * SMALL_NETWORK_SHARE],
      optimizer: { ...optimizer, ...(!full && small) },
      inputScaling: "learn",
      episodes: 1,
      generations: 1_000_000,
      target: null,
    },
  }));
}

async function compare(task: string, arms: TrainedArm[], lab: Lab): Promise<Finding[]> {
  const seconds = commonCost(arms, lab.clock);
  const finding = async (
    heading: string,
    measure: string,
    valuesOf: (arm: TrainedArm) => Promise<number[]> | number[],
    caption?: string,
  ): Promise<Finding> => {
    const samples: Sample[] = [];
    for (const arm of arms) samples.push({ label: arm.label, values: await valuesOf(arm) });
    const tests = samples.slice(1).map((other) => differs(samples[0], other));
    return comparison(`${task}: ${heading}`, measure, samples, tests, caption);
  };
  const pace = ({ runs }: TrainedArm): number[] =>
    runs.flatMap(({ log }) => log.slice(-1)).map((row) => row.steps / row[lab.clock]);
  return [
    await finding("equal steps", "return", (arm) => lab.score(arm)),
    learningCurves(`${task}: evolution by steps`, "return", arms, "steps"),
    await finding(
      "equal time",
      "return",
      (arm) => championsAt(arm, lab.clock, seconds),
      `After ${formatNumber(seconds, 3)} s, the time of the quickest run, on the held-out seeds that choose each run's best.`,
    ),
    learningCurves(`${task}: evolution by time`, "return", arms, lab.clock),
    await finding("distance at equal steps", "metres", (arm) => lab.score(arm, { metric: "distanceM" })),
    await finding("pace of training", "steps a second", pace),
  ];
}

export const connectivity: Study = {
  name: "connectivity",
  summary: "evolved connectivity (EC) against evolved weights (ES), at equal steps and equal time",
  plan: (full) => ({
    seeds: full ? 5 : 4,
    lifetimes: full ? 100 : 20,
    arms: (full ? ["hopper", "walker2d", "humanoid"] : ["hopper"]).flatMap((task) => armsOn(task, full)),
  }),
  async analyse(arms, lab) {
    const findings: Finding[] = [];
    for (const [task, group] of groupsOf(arms)) findings.push(...(await compare(task, group, lab)));
    return findings;
  },
};
