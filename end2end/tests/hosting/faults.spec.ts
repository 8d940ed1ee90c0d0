// Uploads, purges, backups, restores and tidying, in a seeded random order. Each is spoilt at its first call to
// the database or the storage, then at its second, and so on to its last; and each time it is run again.
// PICKET_FAULT_SEED picks another order.

import { expect } from "@playwright/test";
import { Saboteur } from "../../support/faults";
import { Postgres } from "../../support/postgres";
import { S3 } from "../../support/services";
import { test } from "../../support/stage";
import { Trial } from "../../support/trial";

/** Far more than any of them makes. */
const MAX_CALLS = 300;

for (const harm of ["fails", "loses its answer", "is the last"] as const) {
  test(`nothing is lost when any one call ${harm}`, async ({ stage }) => {
    test.setTimeout(15 * 60_000);
    const [postgres, s3] = [await stage.keep(Postgres.start()), await stage.keep(S3.start())];
    const saboteur = await stage.keep(Saboteur.start(postgres.port, s3.port));
    const backends = { postgres, s3, saboteur, folder: await stage.folder() };
    const trial = new Trial(stage, backends, `${process.env.PICKET_FAULT_SEED ?? 1} ${harm}`);
    await trial.begin();

    const calls = { upload: 0, purge: 0, tidy: 0, backup: 0, restore: 0 };
    let unfinished = Object.keys(calls) as (keyof typeof calls)[];
    while (unfinished.length > 0) {
      const name = trial.pick(unfinished);
      if (await trial.spoil(name, harm, calls[name])) expect(++calls[name]).toBeLessThan(MAX_CALLS);
      else unfinished = unfinished.filter((other) => other !== name);
    }
    await trial.end();
    console.log(`Calls that were spoilt in turn: ${JSON.stringify(calls)}`);
    expect(Math.min(...Object.values(calls))).toBeGreaterThan(10);
  });
}
