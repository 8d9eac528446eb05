import "@fontsource-variable/inter/wght.css";
import "./ui/theme.css";
import "./ui/layout.css";
import "./ui/controls.css";
import "./ui/status.css";
import "./ui/widgets.css";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { hostConnection } from "./hosts/host.ts";
import { App } from "./shell/App.tsx";
import { Shortcuts } from "./shell/shortcuts.tsx";
import { attach } from "./link/connection.ts";

const host = hostConnection();
attach(host);
createRoot(document.getElementById("root")!).render(
  <StrictMode>
    <App />
    <Shortcuts host={host} />
  </StrictMode>,
);
