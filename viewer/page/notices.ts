import type { Progress } from "../../index.js";
import { byId, element } from "./dom.js";

const MOST_NOTICES = 20;
const list = byId("notices");
const progress = byId<HTMLProgressElement>("progress");
let jobs = 0;

/** Adds a line that stays until it is dismissed. A repeat adds nothing. */
export function notify(kind: "Warning" | "Loss" | "Saved" | "Error", message: string): void {
  const text = element("p", element("b", `${kind}: `), message);
  if ([...list.querySelectorAll("p")].some((shown) => shown.isEqualNode(text))) return;
  const dismiss = Object.assign(element("button", "×"), { ariaLabel: "Dismiss" });
  const item = Object.assign(element("li", text, dismiss), { className: kind.toLowerCase() });
  dismiss.onclick = () => item.remove();
  list.append(item);
  if (list.children.length > MOST_NOTICES) list.firstElementChild?.remove();
}

/** Says why there is no picture; with no argument, stops saying so. */
export function showProblem(problem: unknown = ""): void {
  byId("problem").textContent = problem instanceof Error ? problem.message : String(problem);
}

/** Shows the progress bar while a job runs. */
export async function whileBusy<T>(job: Promise<T>): Promise<T> {
  if (jobs++ === 0) progress.removeAttribute("value");
  progress.hidden = false;
  try {
    return await job;
  } finally {
    progress.hidden = --jobs === 0;
  }
}

/** Moves the progress bar. */
export function showProgress({ done, total }: Progress): void {
  if (total > 0) progress.value = done / total;
}

/** Forgets all that was said of the last file. */
export function clearNotices(): void {
  jobs = 0;
  list.replaceChildren();
  showProblem();
}
