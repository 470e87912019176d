import { startConsole } from "./app.js";

startConsole(/** @type {HTMLElement} */ (document.getElementById("console")));
