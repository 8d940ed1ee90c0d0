// Runs uploads, purges, backups, restores and clean-ups in a seeded random order. Each gets a fault at its first
// call to the database or the storage, then at its second, and so on to its last. After each fault it is run again.
// PICKET_FAULT_SEED picks another order.

import { expect } from "@playwright/test";
import { FaultInjector } from "../../support/faults/injector";
import { Postgres } from "../../support/postgres";
import { S3 } from "../../support/services";
import { test } from "../../support/resources";
import { FaultTrial } from "../../support/faults/trial";

/** Far more than any of them makes. */
const MAX_CALLS = 300;

for (const effect of ["fails", "loses its answer", "is the last"] as const) {
  test(`nothing is lost when any one call ${effect}`, async ({ resources }) => {
    test.setTimeout(15 * 60_000);
    const [postgres, s3] = [await resources.keep(Postgres.start()), await resources.keep(S3.start())];
    const injector = await resources.keep(FaultInjector.start(postgres.port, s3.port));
    const backends = { postgres, s3, injector, folder: await resources.folder() };
    const trial = new FaultTrial(resources, backends, `${process.env.PICKET_FAULT_SEED ?? 1} ${effect}`);
    await trial.begin();

    const calls = { upload: 0, purge: 0, tidy: 0, backup: 0, restore: 0 };
    let unfinished = Object.keys(calls) as (keyof typeof calls)[];
    while (unfinished.length > 0) {
      const name = trial.pick(unfinished);
      if (await trial.runWithFault(name, effect, calls[name])) expect(++calls[name]).toBeLessThan(MAX_CALLS);
      else unfinished = unfinished.filter((other) => other !== name);
    }
    await trial.end();
    console.log(`Calls that were spoilt in turn: ${JSON.stringify(calls)}`);
    expect(Math.min(...Object.values(calls))).toBeGreaterThan(10);
  });
}
