// Small jobs that the tests of the report and of the app share.

/** A box as text STL. */
export function boxStl(min: number[], max: number[]): string {
  const corner = (bits: number) =>
    `vertex ${min.map((low, i) => (bits & (1 << i) ? max[i] : low)).join(" ")}`;
  const quads = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ];
  const facet = (corners: number[]) =>
    `facet normal 0 0 0\nouter loop\n${corners.map(corner).join("\n")}\nendloop\nendfacet\n`;
  return `solid box\n${quads.map(([a, b, c, d]) => facet([a, b, c]) + facet([a, c, d])).join("")}endsolid box\n`;
}

/** A long cutter finishes a wall at Y1, with a lead-in and a lead-out, and bends away from it. */
export const WALL_FILES = {
  "wall.nc": `G21 G90 G17
(FINISH WALL)
T1 M6
S8000 M3
G0 X-20 Y-9 Z5
G0 Z-9
G1 X-10 Y-4 F1200
X50
X60 Y-9
G0 Z5
M30
`,
  "part.stl": boxStl([0, 1, -8], [40, 20, 0]),
  "job.yaml": `program: wall.nc
material: {ktc: 1800, krc: 900, kac: 300, kte: 25, kre: 30, kae: 3}
stock: {box: {min: [0, 0, -8], max: [40, 20, 0]}}
part: {file: part.stl, tolerance: 0.1}
tools:
  1: {shape: flat, diameter: 10, flutes: 3, flute_length: 20, stickout: 50}
`,
};

/** A clamp on top of that wall clears the cutter by less than the correction moves it. */
export const CLAMPED_WALL_FILES = {
  ...WALL_FILES,
  "job.yaml": `${WALL_FILES["job.yaml"]}fixtures: [{box: {min: [15, 1.001, 0], max: [25, 10, 5]}}]\n`.replace(
    "stickout: 50",
    "stickout: 80",
  ),
};
