// The console's frame: logging in, the language, and which page is open.

import { Api, WrongToken, keepLooking } from "./api.js";
import { BOARD_STYLES } from "./composer/board-styles.js";
import { button, element, write } from "./composer/dom.js";
import { PANEL_STYLES } from "./composer/panel-styles.js";
import { COMPOSER_STYLES } from "./composer/styles.js";
import { wordFor } from "./composer/words.js";
import { consoleWordsIn } from "./console-words.js";
import { HistoryPage } from "./history-page.js";
import { JournalPage } from "./journal-page.js";
import { forgetDrafts } from "./notice-draft.js";
import { NoticesPage } from "./notices-page.js";
import { SignPage } from "./sign-page.js";
import { SourcesPage } from "./sources-page.js";
import { WallPage } from "./wall-page.js";

/** @import { Agent } from "./wall-page.js" */

/**
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {() => Promise<void>} look Brings it up to date.
 */

// By path, since a proxy may have several agents on one origin.
const TOKEN = `led-sign token ${location.pathname}`;
const LANGUAGE = "led-sign language";
const OF_A_TARGET = /^#\/((?:signs|groups)\/[\w-]+)(\/notices)?$/;

class Console {
  #root;
  #givenToken;
  #language = localStorage.getItem(LANGUAGE) ?? navigator.language.split("-")[0];
  #leave = () => {};

  /**
   * @param {HTMLElement} root
   * @param {string} [token]
   */
  constructor(root, token) {
    this.#root = root;
    this.#givenToken = token;
  }

  get #words() {
    return consoleWordsIn(this.#language);
  }

  draw() {
    this.#leave();
    this.#leave = () => {};
    document.documentElement.lang = this.#language === "ko" ? "ko" : "en";
    const token = this.#givenToken ?? localStorage.getItem(TOKEN);
    if (token) this.#drawPages(token);
    else this.#drawLogin();
  }

  /** @param {Node[]} parts */
  #header(...parts) {
    const translate = () => {
      localStorage.setItem(LANGUAGE, (this.#language = this.#language === "ko" ? "en" : "ko"));
      this.draw();
    };
    const other = button({ class: "quiet" }, translate, this.#words.otherLanguage);
    return element("nav", {}, element("h1", {}, this.#words.title), ...parts, other);
  }

  #drawLogin() {
    const words = this.#words;
    const box = element("input", { type: "password", autocomplete: "current-password" });
    const problem = element("p", { class: "trouble", role: "alert" });
    const form = element(
      "form",
      { class: "login" },
      element("label", {}, words.token, box),
      element("small", {}, words.tokenHint),
      element("button", {}, words.logIn),
      problem,
    );
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const token = box.value.trim();
      try {
        await new Api(token, words).ask("pictures");
        localStorage.setItem(TOKEN, token);
        this.draw();
      } catch (error) {
        problem.textContent = error instanceof WrongToken ? words.wrongToken : words.unreachable;
      }
    });
    this.#root.replaceChildren(this.#header(), element("main", {}, form));
    box.focus();
  }

  #logOut() {
    if (this.#givenToken) return location.reload(); // the demo has a new one each time it starts
    localStorage.removeItem(TOKEN);
    this.draw();
  }

  /** @param {string} token */
  #drawPages(token) {
    const words = this.#words;
    const api = new Api(token, words);
    const [main, troubles] = [element("main"), element("div", { role: "alert" })];
    troubles.className = "troubles"; // it floats, so that it moves nothing
    const wall = new WallPage(words, api, () => looking.now());
    /** @type {Map<string, Page>} Each keeps its draft. */
    const signs = new Map();
    /** @type {Page} */
    let page = wall;

    const turnPage = () => {
      const [path, target, isClerks] = OF_A_TARGET.exec(location.hash) ?? [""];
      if (target && !signs.has(path)) {
        const Kind = isClerks ? NoticesPage : SignPage;
        signs.set(path, new Kind(words, api, target, () => looking.now()));
      }
      const others = {
        "#/commands": () => new HistoryPage(words, api),
        "#/values": () => new SourcesPage(words, api, () => looking.now()),
        "#/journal": () => new JournalPage(words, api, () => wall.names),
      };
      page = signs.get(path) ?? others[/** @type {"#/values"} */ (location.hash)]?.() ?? wall;
      main.replaceChildren(page.element);
    };
    turnPage();
    const titles = { values: words.sources, commands: words.history, journal: words.journal.title };
    const links = Object.entries(titles).map(([name, title]) =>
      element("a", { href: `#/${name}`, hidden: "" }, title));
    const who = element("small", { class: "who" });
    const offer = (/** @type {Agent} */ { user, pages }) => {
      write(who, `${user.name} · ${wordFor(words.roles, user.role)}`);
      for (const link of links) link.hidden = !pages[link.hash.slice(2)];
      if (pages[location.hash.slice(2)] === false) location.replace("#/");
    };
    const looking = keepLooking(async () => {
      const [found] = await Promise.allSettled([wall.follow(), page === wall || page.look()]);
      const names = found.status === "fulfilled" ? found.value.troubles : ["agent"];
      if (found.status === "fulfilled") offer(found.value);
      const lines = names.map((name) => wordFor(words.troubles, name));
      if (lines.join("") !== troubles.textContent) {
        troubles.replaceChildren(...lines.map((line) => element("p", { class: "trouble" }, line)));
      }
      main.classList.toggle("stale", found.status === "rejected");
      if (page === wall) await wall.look().catch(() => {});
    });
    const leaving = new AbortController();
    const onHash = () => {
      turnPage();
      looking.now();
    };
    addEventListener("hashchange", onHash, leaving);
    document.addEventListener("visibilitychange", looking.now, leaving);
    this.#leave = () => {
      looking.stop();
      leaving.abort();
      api.onWrongToken = () => {};
    };
    api.onWrongToken = () => this.#logOut();

    const handOver = () => {
      forgetDrafts(); // the next user must not find them
      localStorage.removeItem(TOKEN);
      location.replace("#/");
      location.reload();
    };
    const logOut = button({ class: "quiet" }, handOver, words.logOut);
    logOut.hidden = Boolean(this.#givenToken);
    const home = element("a", { href: "#/" }, words.signs);
    this.#root.replaceChildren(this.#header(who, home, ...links, logOut), main, troubles);
  }
}

/**
 * @param {HTMLElement} root
 * @param {string} [token] Without it, the user is asked.
 */
export function startConsole(root, token) {
  const sheet = new CSSStyleSheet(); // the content security policy allows no <style>
  sheet.replaceSync(COMPOSER_STYLES + BOARD_STYLES + PANEL_STYLES);
  document.adoptedStyleSheets = [sheet];
  new Console(root, token).draw();
}
