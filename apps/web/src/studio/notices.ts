import { element, messageOf } from "../dom";
import type { Task } from "./api";

const MOST_MESSAGES = 4;

/** Progress, warnings and errors, over the stage. */
export class Notices {
  private readonly running = new Set<AbortController>();

  constructor(private readonly home: HTMLElement) {}

  /** Shows `work`'s progress, and its failure if it fails. It never throws. */
  async run(label: string, work: (task: Task) => Promise<void>, { canCancel = true } = {}): Promise<void> {
    const controller = new AbortController();
    const step = element("span", { className: "hint" });
    const bar = element("progress", { ariaLabel: label });
    const notice = element("div", { className: "notice" }, element("div", {}, label, " ", step, bar));
    if (canCancel) {
      notice.append(element("button", { onclick: () => controller.abort() }, "Cancel"));
      this.running.add(controller);
    }
    this.home.prepend(notice);
    const progress = (name: string, share?: number) => {
      step.textContent = name;
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    };
    try {
      await work({ signal: controller.signal, progress, warn: (message) => this.tell(message, "status") });
    } catch (failure) {
      if (!controller.signal.aborted) this.tell(messageOf(failure));
    } finally {
      notice.remove();
      this.running.delete(controller);
    }
  }

  /** Whether there was anything to cancel. */
  cancel(): boolean {
    for (const controller of this.running) controller.abort();
    return this.running.size > 0;
  }

  tell(message: string, role: "alert" | "status" = "alert"): void {
    const earlier = [...this.home.querySelectorAll(".message")];
    earlier.forEach((notice, index) => {
      if (notice.firstChild?.textContent === message || index <= earlier.length - MOST_MESSAGES)
        notice.remove();
    });
    const notice = element("div", { className: "notice message", role }, element("p", {}, message));
    notice.append(element("button", { ariaLabel: "Dismiss", onclick: () => notice.remove() }, "×"));
    this.home.append(notice);
  }

  clear(): void {
    for (const notice of this.home.querySelectorAll(".message")) notice.remove();
  }
}
