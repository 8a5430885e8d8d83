// The ROS 2 design article "Topic and Service name mapping to DDS", as rcl and rmw enforce it. One name that they
// refuse stops `ros2 bag play` before it has played any topic.

/** rmw's 255, less 8 for its prefixes. */
const LONGEST = 247;
const VALID = /^(~?\/)?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/;

/** Gives each topic a name that ROS 2 takes, and no two of them the same. */
export class Ros2TopicNames {
  readonly #names = new Map<string, string>();
  readonly #taken = new Set<string>();

  /** Those of the `known` topics that are valid keep their names, whenever they are asked for. */
  constructor(known: readonly string[]) {
    for (const topic of known.filter(isValid)) this.of(topic);
  }

  of(topic: string): string {
    const known = this.#names.get(topic);
    if (known !== undefined) return known;
    const wanted = isValid(topic) ? topic : nearestValid(topic);
    let name = wanted;
    for (let i = 2; this.#taken.has(name); i++) name = `${wanted.slice(0, LONGEST - `_${i}`.length)}_${i}`;
    this.#names.set(topic, name);
    this.#taken.add(name);
    return name;
  }
}

function isValid(topic: string): boolean {
  return topic.length <= LONGEST && VALID.test(topic);
}

function nearestValid(topic: string): string {
  const parts = topic
    .split("/")
    .filter((part) => part !== "")
    // A letter goes in front, since ROS 2 hides a topic of which a part starts with an underscore.
    .map((part) => (/^[A-Za-z_]/.test(part) ? "" : "n") + part.replace(/\W+/g, "_"));
  const name = (topic.startsWith("/") ? "/" : "") + (parts.join("/") || "unnamed");
  return name.slice(0, LONGEST).replace(/\/$/, "");
}
