// The server makes downarrow.js from the modules in templates/html/script.
export { init } from "../../html/script/main.js";
