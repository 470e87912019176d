// The console, logged in by itself, and the demo's buttons beside it.

import { startConsole } from "./app.js";
import { button } from "./composer/dom.js";

/** @import { Command } from "./composer/types.js" */

const DOT = 8; // canvas pixels from one LED to the next

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const commandBox = /** @type {HTMLInputElement} */ (byId("command"));

/** @type {(path: string, body: string) => Promise<Response>} */
const post = (path, body) => fetch(path, { method: "POST", body });

/** @param {Command} command */
function publish(command) {
  commandBox.value = JSON.stringify(command);
  return post("/publish", commandBox.value);
}

location.hash ||= "#/signs/demo";
startConsole(byId("console"), await (await fetch("/token")).text());

/** @type {(id: string, buttons: Record<string, () => unknown>) => void} */
function addButtons(id, buttons) {
  byId(id).append(...Object.entries(buttons).map(([name, press]) => button({}, press, name)));
}

/** @type {(id: string, text: string, color: string) => Command} */
const slide = (id, text, color) => ({ slide: { id, text, color, align: "center", duration: 3 } });
const large = { font_size: 32, align: "center" };
const fire = { id: "fire", text: "화재", color: "red", effect: "blink", ...large };

addButtons("story", {
  async "1. Slides"() {
    await publish({ text: "", ...slide("temperature", "Outside\n21 C", "cyan") });
    await publish(slide("parking", "주차 가능\n42 free", "green"));
  },
  "2. Doorbell": () => publish({ alert: { id: "doorbell", text: "Door", ...large } }),
  "3. Fire alarm": () =>
    publish({ alert: { ...fire, priority: 100, duration: 0, wake: true, relay: 1 } }),
  "4. Cut the power": () => post("/power", "off"),
  "5. Power back": () => post("/power", "on"),
  "6. Dismiss": () => publish({ dismiss: "fire" }),
});

addButtons("examples", {
  "Long text": () => publish({ text: "방문을 환영합니다. Welcome to the car park." }),
  "Dim": () => publish({ brightness: 20 }),
  "Brighten": () => publish({ brightness: 100 }),
  "Pulse relay 2": () => publish({ pulse_2: 2 }),
  "End the alerts": () => publish({ dismiss: true }),
  "Remove the slides": () => publish({ remove_slide: true }),
});

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  post("/publish", commandBox.value);
});

/**
 * @typedef {object} BoardView
 * @property {number} width
 * @property {number} height
 * @property {string} doing
 * @property {Record<string, [x: number, y: number, length: number][]>} runs Lit dots, by colour.
 */

/** @param {BoardView} view */
function drawBoard({ width, height, doing, runs }) {
  byId("doing").textContent = doing;
  const canvas = /** @type {HTMLCanvasElement} */ (byId("dots"));
  Object.assign(canvas, { width: width * DOT, height: height * DOT });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(DOT, DOT);
  pen.fillStyle = "#1c1c1f";
  pen.fillRect(0, 0, width, height);
  for (const [color, ofColor] of Object.entries(runs)) {
    pen.fillStyle = color;
    for (const [x, y, length] of ofColor) pen.fillRect(x, y, length, 1);
  }
  pen.fillStyle = "#060607"; // the gaps between the LEDs
  for (let x = 0; x < width; x++) pen.fillRect(x, 0, 1 / DOT, height);
  for (let y = 0; y < height; y++) pen.fillRect(0, y, width, 1 / DOT);
}

/** @type {Record<string, (text: string) => void>} */
const show = {
  board(view) {
    byId("board").hidden = !view;
    if (view) drawBoard(JSON.parse(view));
  },
  result: (text) => (byId("result").textContent = text),
  availability: (text) =>
    (byId("availability").textContent = byId("availability").className = text),
  state(text) {
    const state = JSON.parse(text);
    const relays = [1, 2].map((n) => `Relay ${n}: ${state[`relay_${n}`] ?? "unknown"}`);
    byId("relays").textContent = relays.join(" · ");
  },
};

const events = new EventSource("/events");
events.addEventListener("message", ({ data }) => {
  const [name, text] = JSON.parse(data);
  show[name]?.(text);
});
events.addEventListener("error", () => {
  show.availability("offline");
  show.board("");
});
