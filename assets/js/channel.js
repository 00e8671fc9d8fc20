// Commands from a view to its Python half, one at a time.
// Commands are repeated until they are answered, and the server obeys each only once.
const PATIENCE = 5000;
let serial = Date.now(); // above any that an earlier load of this page has used
let leaving = -Infinity; // when a link to another page was last clicked
addEventListener("click", ({ target }) => target.closest?.("header a[href], [data-testid=stSidebarNav] a") && (leaving = performance.now()), true);

// A request names the page that it came from. During a change of page, that would blank the new one.
const pageIsChanging = () => performance.now() - leaving < 1000 || document.querySelector("[data-test-script-state=running]");

export class Channel {
  commands = [];
  pending = null;

  constructor(root) {
    this.root = root;
  }

  command(command) {
    this.commands.push({ ...command, id: ++serial });
    this.ask();
  }

  ask() {
    if (!this.root.isConnected) return;
    if (this.pending && performance.now() - this.pending.time < PATIENCE) {
      this.again = true;
      return;
    }
    if (pageIsChanging()) {
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.ask(), 30);
      return;
    }
    this.again = false;
    this.pending = { n: ++serial, time: performance.now() };
    this.send("ask", { n: serial, commands: [...this.commands] });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.pending && this.ask(), PATIENCE + 100);
  }

  received(reply, send) {
    this.send = send;
    if (reply !== this.pending?.n) return;
    this.commands = this.commands.filter((command) => command.id > reply);
    this.pending = null;
    if (this.again) setTimeout(() => this.ask());
  }
}
