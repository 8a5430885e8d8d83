import type { Declaration, DeclaredMember } from "./schema.js";

// A recording stores the text of a service or an action, while its messages are of the types that rosidl generates
// around the parts of that text (rosidl_parser/definition.py).

/** The endings of the names of an interface's parts, by their number. */
export const PART_ENDINGS: readonly (readonly string[] | undefined)[] = [
  undefined,
  [""],
  ["_Request", "_Response"],
  ["_Goal", "_Result", "_Feedback"],
];

const GOAL_ID = { name: "goal_id", type: "unique_identifier_msgs/UUID" };

function typeOf(name: string, ...members: DeclaredMember[]): Declaration {
  return { name, members, constants: [] };
}

function typesOfAction(action: string): Declaration[] {
  return [
    typeOf(`${action}_SendGoal_Request`, GOAL_ID, { name: "goal", type: `${action}_Goal` }),
    typeOf(
      `${action}_SendGoal_Response`,
      { name: "accepted", type: "bool" },
      { name: "stamp", type: "builtin_interfaces/Time" },
    ),
    typeOf(`${action}_GetResult_Request`, GOAL_ID),
    typeOf(
      `${action}_GetResult_Response`,
      { name: "status", type: "int8" },
      { name: "result", type: `${action}_Result` },
    ),
    typeOf(`${action}_FeedbackMessage`, GOAL_ID, { name: "feedback", type: `${action}_Feedback` }),
  ];
}

function eventOf(service: string): Declaration {
  return typeOf(
    `${service}_Event`,
    { name: "info", type: "service_msgs/ServiceEventInfo" },
    { name: "request", type: `${service}_Request`, length: "any", maxLength: 1 },
    { name: "response", type: `${service}_Response`, length: "any", maxLength: 1 },
  );
}

/** These declarations, and after them those that rosidl generates for each service and action among them. */
export function withGeneratedTypes(declarations: readonly Declaration[]): Declaration[] {
  const stems = (all: readonly Declaration[], ending: string): string[] =>
    all.filter(({ name }) => name.endsWith(ending)).map(({ name }) => name.slice(0, -ending.length));
  const withActions = [...declarations, ...stems(declarations, "_Feedback").flatMap(typesOfAction)];
  return [...withActions, ...stems(withActions, "_Response").map(eventOf)];
}
