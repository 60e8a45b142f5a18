/** The site as the server holds it, and the edits that can be undone. Fires "change" when it has been replaced. */
import { call } from "../api.js";

export const idOf = (target) => JSON.stringify(target);
const targetOf = (kind, value) => (kind.single ? [kind.list] : [kind.list, value.name]);

export class PlanModel extends EventTarget {
  objects = new Map();
  undone = [];
  done = [];
  #queue = Promise.resolve();

  /** `scope` names the site and the scenario. */
  constructor(url, scope) {
    super();
    Object.assign(this, { url, scope });
  }

  get(route, query = {}, signal = undefined) {
    return call(`${this.url}${route}?${new URLSearchParams({ ...this.scope, ...query })}`, { signal });
  }

  post(route, body) {
    return call(`${this.url}${route}`, { method: "POST", body: { ...this.scope, ...body } });
  }

  /** Runs after every earlier task, so that quick edits reach the server in order. */
  inTurn(task) {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => {});
    return result;
  }

  async reload() {
    this.adopt(await this.get(""));
  }

  /** An object that did not change stays the same object, so that its features need not be rebuilt. */
  adopt(plan) {
    const former = this.objects;
    this.plan = plan;
    this.kinds = new Map(plan.kinds.map((kind) => [kind.key, kind]));
    this.objects = new Map();
    for (const [key, values] of Object.entries(plan.objects)) {
      const kind = this.kinds.get(key);
      for (const value of values) {
        const [id, json] = [idOf(targetOf(kind, value)), JSON.stringify(value)];
        const name = kind.single ? kind.title : value.name;
        this.objects.set(id, former.get(id)?.json === json ? former.get(id) : { id, kind, name, value, json });
      }
    }
    this.dispatchEvent(new Event("change"));
  }

  find(kind, value) {
    return value === null ? undefined : this.objects.get(idOf(targetOf(kind, value)));
  }

  /** Each edit is {list, before, after}, with null for an object that is added or deleted. Call it `inTurn`. */
  async edit(edits) {
    this.record(await this.post("edits/", { edits }));
  }

  /** Take the server's answer to an edit, which says how to take it back. */
  record({ plan, undo }) {
    this.done.push(undo);
    this.undone = [];
    this.adopt(plan);
  }

  undo() {
    return this.#replay(this.done, this.undone);
  }

  redo() {
    return this.#replay(this.undone, this.done);
  }

  /** A step that another person's edit has overtaken is dropped; one that did not reach the server is kept. */
  async #replay(from, to) {
    if (!from.length) return;
    try {
      const { plan, undo } = await this.post("edits/", { edits: from.at(-1) });
      from.pop();
      to.push(undo);
      this.adopt(plan);
    } catch (error) {
      if ([400, 409].includes(error.status)) from.pop();
      throw error;
    }
  }
}
