// Takes the place of the `electron` module, so that the built main and preload can run under Node. It keeps the rules
// that they could break unseen: no window before `ready`, `ready` only after main has loaded, and structured cloning.
import { EventEmitter } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";

let becomeReady;
const ready = new Promise((resolve) => (becomeReady = resolve));
const handlers = new Map();

/** What the test sets and sees. */
export const stage = {
  isReady: false,
  exited: false,
  windows: [],
  errors: [],
  savePath: undefined,
  menu: undefined,
  /** The power-save blockers that are on. */
  blockers: new Set(),
  /** Another copy holds the lock, and is given `handedOver`. */
  anotherCopy: false,
  handedOver: undefined,
  launch() {
    stage.isReady = true;
    becomeReady();
  },
};

export const app = Object.assign(new EventEmitter(), {
  whenReady: () => ready,
  getPath: () => process.env.STANDWAVE_HOME,
  requestSingleInstanceLock(data) {
    if (stage.anotherCopy) stage.handedOver = structuredClone(data);
    return !stage.anotherCopy;
  },
  quit() {
    let prevented = false;
    app.emit("before-quit", { preventDefault: () => (prevented = true) });
    if (!prevented) app.exit();
  },
  exit: () => (stage.exited = true),
});

export const powerMonitor = new EventEmitter();
export const powerSaveBlocker = {
  start: () => (stage.blockers.add(0), 0),
  stop: (id) => stage.blockers.delete(id),
};
export const nativeTheme = { shouldUseDarkColors: false };
export const ipcMain = { handle: (channel, handler) => handlers.set(channel, handler) };
export const Menu = { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (stage.menu = menu) };

export const dialog = {
  showErrorBox: (title, message) => stage.errors.push(`${title}: ${message}`),
  showMessageBox: async (_window, { message }) => stage.errors.push(message),
  showOpenDialog: async () => ({ canceled: true, filePaths: [] }),
  showSaveDialog: async () => ({ canceled: !stage.savePath, filePath: stage.savePath ?? "" }),
};

export class BrowserWindow extends EventEmitter {
  /** What the preload has exposed. */
  page = {};
  #renderer = new EventEmitter();

  constructor(options) {
    super();
    if (!stage.isReady) throw new Error("Cannot create BrowserWindow before app is ready");
    this.options = options;
    this.webContents = Object.assign(new EventEmitter(), {
      mainFrame: {},
      session: { setPermissionRequestHandler: (handler) => (this.askPermission = handler) },
      setWindowOpenHandler: (handler) => (this.askToOpen = handler),
      isDestroyed: () => false,
      reload: () => this.reloads++,
      send: (channel, ...args) => this.#renderer.emit(channel, { sender: "the IPC itself" }, ...structuredClone(args)),
    });
    stage.windows.push(this);
  }

  reloads = 0;
  isDestroyed = () => false;
  isMinimized = () => false;
  focus() {}

  async invoke(senderFrame, channel, ...args) {
    return structuredClone(
      await handlers.get(channel)({ sender: this.webContents, senderFrame }, ...structuredClone(args)),
    );
  }

  /** Runs the preload as a sandbox does: a plain script that can require only Electron. */
  async loadFile(path) {
    if (!existsSync(path)) throw new Error(`ERR_FILE_NOT_FOUND loading ${path}`);
    const electron = {
      contextBridge: { exposeInMainWorld: (name, api) => (this.page[name] = api) },
      ipcRenderer: Object.assign(this.#renderer, {
        invoke: (...args) => this.invoke(this.webContents.mainFrame, ...args),
      }),
    };
    const require = (name) => {
      if (name !== "electron") throw new Error(`module not found: ${name}`);
      return electron;
    };
    runInNewContext(readFileSync(this.options.webPreferences.preload, "utf8"), { require, module: {}, exports: {} });
    this.loaded = path;
  }
}
