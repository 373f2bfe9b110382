// The parts of the page that need no browser.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { thin } from "../../adapters/report/page/data/series";
import { Source } from "../../adapters/report/page/data/source";
import { duration, number, QUANTITIES, units } from "../../adapters/report/page/parts/units";

/** Park and Miller's generator. */
function seeded(seed: number): () => number {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

describe("thinning", () => {
  it("keeps each bucket's extremes, as a search of every step finds them", () => {
    const random = seeded(7);
    for (let trial = 0; trial < 50; trial++) {
      const values = Array.from({ length: 400 }, () => (random() < 0.1 ? NaN : random() - 0.5));
      const edges = [0];
      values.forEach((_, i) => edges.push(edges[i] + (random() < 0.1 ? 0 : 10 * random() ** 6)));
      const start = random() * 100;
      const width = 0.1 + random() * 10;
      const { lowest, highest } = thin(edges, values, [start, start + 30 * width], 30);
      for (let bucket = 0; bucket < 30; bucket++) {
        const [from, to] = [start + bucket * width, start + (bucket + 1) * width];
        const inside = values.filter(
          (value, i) => !Number.isNaN(value) && edges[i] < to && edges[i + 1] > from,
        );
        assert.equal(values[highest[bucket]] ?? -Infinity, Math.max(...inside));
        assert.equal(values[lowest[bucket]] ?? Infinity, Math.min(...inside));
      }
    }
  });

  it("keeps peaks that take no time, at both ends", () => {
    assert.deepEqual([...thin([0, 0, 10, 10], [9, 1, 8], [0, 10], 3).highest], [0, 1, 2]);
  });
});

describe("numbers", () => {
  it("have three digits, and are never rounded past their units", () => {
    assert.deepEqual(
      [12345.6, 0.012345, -2.5, -0, NaN].map((value) => number(value)),
      ["12,346", "0.0123", "−2.5", "0", "–"],
    );
    assert.deepEqual(
      [59.96, 119.6, 3725].map(duration),
      ["1 min 0 s", "2 min 0 s", "1 h 2 min"].map((words) => words.replaceAll(" ", "\u00a0")),
    );
  });

  it("convert to inch units", () => {
    units.setInch(true);
    const { force, torque, power, stress, fine, volume } = QUANTITIES;
    assert.deepEqual(
      [force, torque, power, stress, fine].map((quantity) => units.text(quantity, 100, 4)),
      ["22.48 lbf", "73.76 lbf·ft", "134.1 hp", "14.5 ksi", "3.937 thou"],
    );
    assert.equal(units.text(volume, 25.4 ** 3), "1 in³");
    assert.equal(
      units.prose("445 N at 254 mm/min in 254 × 127 × 25.4 mm; 800 N/mm², 3 mm³"),
      "100 lbf at 10 in/min in 10 × 5 × 1 in; 800 N/mm², 3 mm³",
    );
    units.setInch(false);
  });
});

describe("a program's text", () => {
  it("has the same lines whatever ends them", () => {
    const source = new Source(new TextEncoder().encode("one\r\ntwo\rØ3\n\nlast"));
    assert.deepEqual(
      Array.from({ length: source.lineCount }, (_, i) => source.line(i + 1)),
      ["one", "two", "Ø3", "", "last"],
    );
  });
});
