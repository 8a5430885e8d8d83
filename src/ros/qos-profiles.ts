import { quote } from "../errors.js";
import { DEFAULT_PROFILE, POLICIES, printProfile } from "./qos.js";

// Humble's rosbag2 needs every policy of a profile, and takes only numbers. Later releases read that form as well,
// unless the recording says that it is of version 9.

type Mapping = Readonly<Record<string, unknown>>;

const isMapping = (node: unknown): node is Mapping => typeof node === "object" && node !== null && !Array.isArray(node);
const isCount = (node: unknown): node is string => typeof node === "string" && /^\d+$/.test(node);

/**
 * Each profile of an `offered_qos_profiles` text, in the form that Humble reads. `onChange` hears of whatever changes
 * more than the spelling.
 */
export async function humbleProfiles(text: string, onChange: (change: string) => void = () => {}): Promise<string[]> {
  const profiles = await parseList(text);
  if (!profiles) onChange("it is no list of profiles, and is dropped");
  return (profiles ?? []).map((profile) => {
    const missing = Object.keys(DEFAULT_PROFILE).filter((policy) => profile[policy] === undefined);
    if (missing.length > 0) onChange(`it gets ROS's default for ${missing.join(", ")}`);
    const values = { ...DEFAULT_PROFILE };
    for (const [policy, given] of Object.entries(profile)) {
      const value = Object.hasOwn(values, policy) ? humbleValue(policy, given) : undefined;
      if (value !== undefined) values[policy] = value;
      else
        onChange(
          `Humble has no ${quote(`${policy}: ${typeof given === "string" ? given : "..."}`)}, so the default holds`,
        );
    }
    return printProfile(values);
  });
}

async function parseList(text: string): Promise<Mapping[] | undefined> {
  if (text === "") return [];
  const { parse } = await import("yaml");
  try {
    const list: unknown = parse(text, { schema: "failsafe", logLevel: "error", prettyErrors: false }) ?? [];
    return Array.isArray(list) && list.every(isMapping) ? list : undefined;
  } catch {
    return undefined;
  }
}

function humbleValue(policy: string, given: unknown): (typeof DEFAULT_PROFILE)[string] | undefined {
  const names = POLICIES[policy];
  if (names) {
    const number = isCount(given) ? Number(given) : names.indexOf(given as string);
    return names[number] === undefined || names[number] === "best_available" ? undefined : String(number);
  }
  if (policy === "depth") return isCount(given) ? given : undefined;
  if (typeof DEFAULT_PROFILE[policy] === "string")
    return typeof given === "string" && /^(true|false)$/i.test(given) ? given.toLowerCase() : undefined;
  return isMapping(given) && isCount(given.sec) && isCount(given.nsec)
    ? { sec: given.sec, nsec: given.nsec }
    : undefined;
}
