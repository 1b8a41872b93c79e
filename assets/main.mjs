// The clientside callbacks that components/callbacks/ names.

import { pressButton, readControl, showButtons, syncControls } from "./js/controls.mjs";
import "./js/dash_private.mjs";
import { onReply } from "./js/gate.mjs";
import { followLink } from "./js/links.mjs";
import { toggleIntroduction } from "./js/menus.mjs";
import { drawFigures } from "./js/plots.mjs";
import "./js/rich_text.mjs";
import { saveImage, toast } from "./js/saving.mjs";
import "./js/sweep.mjs";

dash_clientside.bethedge = {
  drawFigures,
  followLink,
  onReply,
  pressButton,
  readControl,
  saveImage,
  showButtons,
  syncControls,
  toast,
  toggleIntroduction,
};
