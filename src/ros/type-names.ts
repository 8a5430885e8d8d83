/** A type's name as ROS 1 spells it, without `/msg/`. */
export function shortTypeName(type: string): string {
  return type.replaceAll("::", "/").replace("/msg/", "/");
}

const GENERATED_ENDING = /(_(SendGoal|GetResult))?_(Event|Request|Response)$|_(Goal|Result|Feedback|FeedbackMessage)$/;

/** The service or action for which rosidl generated a type: `a/srv/B` for `a/srv/B_Event`. Any other type is its own. */
export function interfaceOf(type: string): string {
  return type.replace(GENERATED_ENDING, "");
}
