import type { ReactElement } from "react";
import { MethodsPanel } from "../../methods/MethodsPanel.tsx";
import { ProductionPanel } from "../../production/ProductionPanel.tsx";
import { Section } from "../../ui/Panel.tsx";
import { Tabs } from "../../ui/Tabs.tsx";
import { SweepSetup } from "./SweepSetup.tsx";
import { Limits } from "./Limits.tsx";
import { Markers } from "./Markers.tsx";
import { ReferencePlane } from "./ReferencePlane.tsx";
import { ResonanceControls } from "./ResonanceControls.tsx";
import { Traces } from "./Traces.tsx";
import { ChartSettings } from "./ChartSettings.tsx";

/** In order of how often they are used. */
const TABS = {
  Test: { Batch: ProductionPanel, Markers, Limits, Resonance: ResonanceControls },
  Display: { Traces, Charts: ChartSettings },
  Setup: { Sweep: SweepSetup, "Reference plane and time domain": ReferencePlane, "Other methods": MethodsPanel },
};

export function ControlTabs(): ReactElement {
  const tabs = Object.entries(TABS).map(([name, sections]) => ({
    name,
    content: Object.entries(sections).map(([title, Content]) => (
      <Section key={title} title={title}>
        <Content />
      </Section>
    )),
  }));
  return <Tabs label="Controls" className="panel controls grow" tabs={tabs} />;
}
