/** A topic's name without its leading slash, which may be missing wherever one is named. */
export function bareName(name: string): string {
  return name.replace(/^\//, "");
}

/** Whether a name stands for any number of topics. No ROS name has a `*` or a `?`. */
export function isPattern(name: string): boolean {
  return /[*?]/.test(name);
}

/** Whether a topic fits a pattern, in which `*` is any text, slashes included, and `?` is one character. */
export function fitsPattern(topic: string, pattern: string): boolean {
  const [text, wanted] = [topic, pattern].map((name) => [...`/${bareName(name)}`]);
  // With its slash in front, "*/imu" would miss "/imu".
  if (pattern.startsWith("*")) wanted.shift();
  // Only the last star is ever tried again. A regular expression would try them all, which can take hours.
  let [at, next, star, starEnd] = [0, 0, -1, 0];
  while (at < text.length) {
    if (wanted[next] === "*") [star, starEnd] = [next++, at];
    else if (wanted[next] === "?" || wanted[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star < 0) return false;
    else [at, next] = [++starEnd, star + 1];
  }
  return wanted.slice(next).every((character) => character === "*");
}
