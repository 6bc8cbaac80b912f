// Where the scripts of a recorded site begin: the page's own, with files in place of the server.

export { start } from "../main.js";
import "./ahead.js";
import "./answers.js";
import "./guard.js";
import "./offer.js";
