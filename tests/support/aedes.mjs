// Aedes with its defaults: node aedes.mjs FOLDER HOST PORT, where FOLDER holds node_modules.
import { createServer } from "node:net";
import { pathToFileURL } from "node:url";

const [folder, host, port] = process.argv.slice(2);
const { Aedes } = await import(pathToFileURL(`${folder}/node_modules/aedes/aedes.js`));
const broker = await Aedes.createBroker();
createServer({ noDelay: true }, broker.handle).listen(Number(port), host);
