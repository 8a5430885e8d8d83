const ALIASES: readonly [string, RegExp][] = [
  ["x", /^(?:(?:pos(?:ition)?|coord(?:inate)?|point)?x|xcoord(?:inate)?|points0|(?:x\/)?east(?:ing)?)$/],
  ["y", /^(?:(?:pos(?:ition)?|coord(?:inate)?|point)?y|ycoord(?:inate)?|points1|(?:y\/)?north(?:ing)?)$/],
  ["z", /^(?:(?:pos(?:ition)?|coord(?:inate)?|point)?z|zcoord(?:inate)?|points2|z\/altitude)$/],
  ["z", /^(?:elev(?:ation)?|height|alt(?:itude)?)$/],
  // VeloView may write these beside X, Y and Z.
  ["x", /^pointsmxyz0$/],
  ["y", /^pointsmxyz1$/],
  ["z", /^pointsmxyz2$/],
  ["intensity", /^intensity$/],
  ["red", /^red$/],
  ["green", /^green$/],
  ["blue", /^blue$/],
  ["alpha", /^alpha$/],
  ["nx", /^nx$/],
  ["ny", /^ny$/],
  ["nz", /^nz$/],
];

/** The coordinates. */
export const AXES = ["x", "y", "z"];
/** The channels of a colour. */
export const CHANNELS = ["red", "green", "blue"];
/** The components of a normal. */
export const NORMALS = ["nx", "ny", "nz"];

/** A header's cells as field names: the usual ones in their usual spelling, and all others as they stand. */
export function fieldNames(cells: readonly string[]): string[] {
  const names = [...cells];
  const keys = cells.map((cell) =>
    cell.toLowerCase().replace(/(?<=.)[([]\D{0,20}[)\]]$|(?<=\w)[\s_:.-](?=[\w([])/g, ""),
  );
  for (const [name, alias] of ALIASES) {
    const place = keys.findIndex((key) => alias.test(key));
    // An elevation is a coordinate only beside the other two.
    const applies = name !== "z" || keys[place]?.includes("z") || keys[place] === "points2" || namesCoordinates(names);
    if (place >= 0 && applies && !names.includes(name)) names[place] = name;
  }
  // Ouster's tools number the returns. Without its unit, x1 may be one end of a line.
  const firstReturn = AXES.map((axis) => cells.indexOf(`${axis.toUpperCase()}1 (m)`));
  if (!firstReturn.includes(-1) && !AXES.some((axis) => names.includes(axis))) {
    for (const [i, place] of firstReturn.entries()) names[place] = AXES[i];
  }
  // Alone, r may be a range.
  const letters = CHANNELS.map((name) => (names.includes(name) ? -1 : keys.indexOf(name[0])));
  if (!letters.includes(-1)) for (const [i, place] of letters.entries()) names[place] = CHANNELS[i];
  return names;
}

/** Whether x and y are among these field names. */
export function namesCoordinates(names: readonly string[]): boolean {
  return names.includes("x") && names.includes("y");
}
