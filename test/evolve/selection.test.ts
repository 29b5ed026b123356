import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluate, runWorker, train } from "../../host/evolve/index.js";
import { firstSeed } from "../../host/evolve/seeds.js";
import { loadTask } from "../../host/tasks/registry.js";
import { hebbit, scratchFolder } from "../support/cli.js";
import { missing } from "../support/tools.js";
import { bestOf, SMALL, startRedis, timelessLog } from "./support.js";

const SELECTING = { ...SMALL, selectionOptions: { Steps: 5 } };
const task = await loadTask(SMALL.task, SMALL.taskOptions);

async function runOf(options, settings = SELECTING) {
  const out = scratchFolder();
  await train(settings, { out, ...options });
  return [bestOf(out), timelessLog(out)];
}

test("selectionOptions apply to a generation's candidates, and the best is scored without them", async () => {
  const { best, fitness, log } = await train(SELECTING, { out: scratchFolder(), task });
  expect(log.map((row) => row.best)).toEqual(log.map(() => 5));
  expect(log[0].champion).toBeGreaterThan(5);
  const again = await evaluate(best, task, { episodes: SMALL.finalEpisodes, seed: firstSeed("reporting", 1) });
  expect(fitness).toBe(again.mean);
});

test("they give the same run on threads, and after a resume", async () => {
  const out = scratchFolder();
  await train({ ...SELECTING, generations: 3 }, { out, workers: 2 });
  await train({ generations: SMALL.generations }, { out, task, resume: true });
  expect([bestOf(out), timelessLog(out)]).toEqual(await runOf({ task }));
  await expect(train({ selectionOptions: null }, { out, task, resume: true })).rejects.toThrow(/cannot resume/);
});

test.skipIf(missing("redis-server"))("they give the same run on a queue, which refuses wrong ones itself", async () => {
  const [{ url: queue }, stop] = [await startRedis(), new AbortController()];
  await expect(runOf({ queue }, { ...SMALL, selectionOptions: { stepz: 5 } })).rejects.toThrow(/Did you mean "steps"/);
  const worker = runWorker({ queue, workers: 1, signal: stop.signal }).catch(() => undefined);
  const run = await runOf({ queue }).finally(() => stop.abort());
  await worker;
  expect(run).toEqual(await runOf({ task }));
});

test("train says when a task's hints have chosen them, and so does its report", async () => {
  const out = scratchFolder();
  const flags = "--task hopper --controller gru --layers 11,4,3 --population 2 --generations 1 --workers 1";
  const { stderr } = await hebbit(["train", ...flags.split(" "), "--task-option", "steps=5", "--out", out]);
  expect(stderr).toContain("Candidates are scored with aliveReward=0, and the best without.");
  expect(readFileSync(join(out, "report.html"), "utf8")).toMatch(/population.*s aliveReward/);
});

test("hints never send the candidates to the named task when a task object is given", async () => {
  const own = { ...task, training: { selectionOptions: { steps: 5 } } };
  const { experiment } = await train({ ...SMALL, generations: 1 }, { out: scratchFolder(), task: own });
  expect(experiment.selectionOptions).toBeNull();
});

test("options that change the task's sizes are refused", async () => {
  const settings = { task: "vsr-worm", taskOptions: { sensors: "low" }, selectionOptions: { sensors: "high" } };
  await expect(runOf({ task: await loadTask(settings.task, settings.taskOptions) }, settings)).rejects.toThrow(
    /has 3 inputs.*vsr-worm with the selectionOptions has 31/,
  );
});
