import { Component, type ReactNode } from "react";
import { messageOf } from "../../core/errors.ts";
import { Button } from "../ui/Button.tsx";
import { Empty } from "../ui/Panel.tsx";

/** A screen that fails to draw must not take the bar, and its Stop button, with it. */
export class ScreenGuard extends Component<{ children: ReactNode }, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown): { failure: string } {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <Empty title="This screen could not be drawn">
        <p>{this.state.failure}</p>
        <Button onClick={() => this.setState({ failure: undefined })}>Try again</Button>
      </Empty>
    );
  }
}
