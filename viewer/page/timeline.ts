import type { Opened, Place } from "../protocol.js";
import { byId } from "./dom.js";
import { whole } from "./words.js";

/** In milliseconds: the pace where stamps give none, and the longest wait for a cloud. */
const USUAL_PERIOD = 100;
const LONGEST_PERIOD = 1000;

const picker = byId<HTMLSelectElement>("topic");
const slider = byId<HTMLInputElement>("index");
const button = byId<HTMLButtonElement>("play");

/** The topic picker, the slider and playing, for one recording. */
export class Timeline {
  readonly #topics: NonNullable<Opened["topics"]>;
  readonly #onMove: () => void;
  /** The stamps of the clouds that were shown, by index. */
  readonly #stamps = new Map<number, bigint>();
  #isPlaying = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #steppedAt = 0;

  /** Throws, in words, where there is no cloud to start with. */
  constructor(topics: NonNullable<Opened["topics"]>, first: string | undefined, onMove: () => void) {
    this.#topics = topics.filter(({ givesClouds, count }) => givesClouds && count > 0);
    this.#onMove = onMove;
    if (this.#topics.length === 0) {
      const lines = topics.map(({ topic, type, count }) => `\n${topic} (${type}, ${whole(count)})`);
      throw new Error(`No topic of this recording gives clouds.${lines.join("")}`);
    }
    const names = [...new Set(this.#topics.map(({ topic }) => topic))];
    picker.replaceChildren(...names.map((name) => new Option(name, name)));
    const bare = (name = ""): string => name.replace(/^\//, "");
    const primary = this.#topics.filter(({ isSecondary }) => !isSecondary);
    const usual = primary.find(({ type }) => type.endsWith("/PointCloud2")) ?? primary[0] ?? this.#topics[0];
    picker.value = names.find((name) => name === first) ?? names.find((n) => bare(n) === bare(first)) ?? usual.topic;
    picker.onchange = () => {
      this.#rewind();
      onMove();
    };
    slider.oninput = () => {
      this.pause();
      onMove();
    };
    button.onclick = () => (this.#isPlaying ? this.pause() : this.#play());
    this.#rewind();
  }

  /** The cloud that the controls ask for. */
  get place(): Required<Place> {
    return { topic: picker.value, index: slider.valueAsNumber };
  }

  /** Labels the cloud that is now shown and, while playing, asks for the next once it is due. */
  arrived(index: number, stamp: bigint | undefined): void {
    if (stamp !== undefined) this.#stamps.set(index, stamp);
    const since = (other: number): number => Number((stamp ?? 0n) - (this.#stamps.get(other) ?? stamp ?? 0n)) / 1e6;
    const label = `${index} / ${slider.max}${stamp ? ` · ${(since(0) / 1000).toFixed(2)} s` : ""}`;
    byId("time").textContent = slider.ariaValueText = label;
    if (!this.#isPlaying || index !== slider.valueAsNumber) return;
    clearTimeout(this.#timer);
    const period = since(index - 1) > 0 ? Math.min(since(index - 1), LONGEST_PERIOD) : USUAL_PERIOD;
    if (index === Number(slider.max)) this.pause();
    else this.#timer = setTimeout(() => this.#step(), this.#steppedAt + period - performance.now());
  }

  pause(): void {
    clearTimeout(this.#timer);
    this.#isPlaying = false;
    button.textContent = "Play";
  }

  #play(): void {
    this.#isPlaying = true;
    button.textContent = "Pause";
    this.#step();
  }

  #step(): void {
    this.#steppedAt = performance.now();
    slider.valueAsNumber = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
    this.#onMove();
  }

  #rewind(): void {
    this.pause();
    this.#stamps.clear();
    const count = this.#topics.reduce((sum, each) => sum + (each.topic === picker.value ? each.count : 0), 0);
    slider.max = String(count - 1);
    slider.value = "0";
    slider.disabled = button.disabled = count < 2;
  }
}
