/** The element of index.html that has this id. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A new element. Strings become text, never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** Replaces a select's options only where they differ, because that closes its open list. */
export function setOptions(select: HTMLSelectElement, options: HTMLOptionElement[]): void {
  const isSame = options.length === select.length && options.every((option, i) => option.isEqualNode(select[i]));
  if (!isSame) select.replaceChildren(...options);
}
