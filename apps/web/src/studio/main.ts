import { byId, messageOf, unfocusClickedButtons } from "../dom";
import { Player } from "../player/player";
import { Api } from "./api";
import { Commands } from "./commands";
import { connectDanceForm } from "./dance_form";
import { connectKeys } from "./keys";
import { Notices } from "./notices";
import { History } from "./project";
import { connectSelectionForm } from "./selection_form";
import { Showing } from "./showing";
import "./studio.css";
import { listTakes } from "./take_list";
import { Timeline } from "./timeline";
import { connectToolbar } from "./toolbar";

async function start(notices: Notices): Promise<void> {
  const api = await Api.connect();
  const history = new History({
    settings: { model: api.offer.defaultModel, style: "", seed: 0, fps: 30 },
    prompts: [],
    takes: [],
  });
  const player = new Player(byId("player", "div"));
  const timeline = new Timeline(byId("timeline", "div"), history, player);
  const showing = new Showing(api, player, notices);
  const commands = new Commands(api, history, showing, notices);

  const updates = [
    connectToolbar(api.offer, history, commands),
    connectDanceForm(api.offer, history, commands, notices),
    connectSelectionForm(history, timeline, player, commands, notices),
    () => listTakes(history),
    () =>
      timeline.update(commands.modelNamed(history.present.settings.model)?.takes.includes("text") ?? true),
    () => showing.update(history.present),
  ];
  history.onChange = commands.onChange = () => updates.forEach((update) => update());
  showing.onSound = (sound) => {
    timeline.setSound(sound);
    player.setLoopRange(timeline.selection);
  };
  commands.onMade = (seconds) =>
    showing.whenShown(() => {
      if (seconds !== undefined) player.playback.seek(seconds);
      player.playback.play();
    });
  byId("zoom-in", "button").onclick = () => timeline.zoomBy(2);
  byId("zoom-out", "button").onclick = () => timeline.zoomBy(1 / 2);
  connectKeys(history, timeline, player, notices);
  unfocusClickedButtons();
  history.onChange();
}

const notices = new Notices(byId("notices", "div"));
start(notices).catch((failure: unknown) => notices.tell(messageOf(failure)));
