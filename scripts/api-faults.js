const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** What would trouble a caller in the declarations of an API report. */
export function faultsOf(declarations) {
  const exported = all(declarations, /^declare namespace .*?\{(.*?)\}/gms).flatMap((names) =>
    all(names, /^ {8}(\w+)/gm),
  );
  const declared = all(declarations, /^(?:interface|type|const|function|class|enum) (\w+)/gm);
  const forgotten = [...new Set(declared)].filter((name) => !exported.includes(name));
  // The compiler calls a destructured parameter "input", which is what an editor then shows.
  const unnamed = all(declarations, /^function (\w+).*[(,] ?input\??: (?:\w*Options\b|\{)/gm);
  return [
    ...forgotten.map((name) => `${name} is part of a public signature, but no entry exports it`),
    ...unnamed.map((name) => `the options of ${name} are called "input": destructure them in its body`),
  ];
}
