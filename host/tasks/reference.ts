import { existsSync } from "node:fs";
import { resolve } from "node:path";

export const GYMNASIUM_PREFIX = "gymnasium:";

export function isGymnasium(reference: string): boolean {
  return reference.toLowerCase().startsWith(GYMNASIUM_PREFIX);
}

export function looksLikePath(value: unknown): value is string {
  return typeof value === "string" && /[./\\]/.test(value);
}

/** Whether a task is given by a path, and not by a name. */
export function isTaskFile(reference: string): boolean {
  return looksLikePath(reference) && !isGymnasium(reference);
}

export function isUsersTask(task?: string | null): boolean {
  return isTaskFile(task ?? "") || isGymnasium(task ?? "");
}

export function namesFile(value: unknown, folder = "."): value is string {
  return looksLikePath(value) && existsSync(resolve(folder, value));
}

/** A built-in task's option is a path when it names a file, as a maze does. A user's task reads its own options. */
export function mapFileOptions(
  task: string | null | undefined,
  options: Record<string, unknown>,
  folder: string,
  map: (path: string) => string,
): Record<string, unknown> {
  if (isUsersTask(task)) return options;
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [name, namesFile(value, folder) ? map(value) : value]),
  );
}
