// Starts a child process, and waits until it is ready.

import { spawn } from "node:child_process";
import { once } from "node:events";

export interface Running {
  /** What matched `ready`. */
  match: RegExpExecArray;
  /** All that it has printed so far. */
  output(): string;
  stop(): Promise<void>;
}

/** Starts a program with only the given environment, and waits until it prints `ready`. */
export function run(
  command: string,
  args: string[],
  env: Record<string, string | undefined>,
  ready: RegExp,
  cwd?: string,
): Promise<Running> {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  let output = "";
  const stop = async () => {
    if (child.exitCode === null && child.kill("SIGKILL")) await once(child, "exit");
  };
  return new Promise((resolve, reject) => {
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const match = ready.exec(output);
      if (match) resolve({ match, output: () => output, stop });
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", reject);
    child.on("close", () => reject(new Error(`${command} ended before it was ready:\n${output}`)));
  });
}
