export { default } from "../../apps/web/eslint.config.js";
