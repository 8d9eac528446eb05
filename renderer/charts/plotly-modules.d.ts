// The few parts of plotly.js that we call. Its figures are typed in core/figures.
declare module "plotly.js/lib/core" {
  const Plotly: {
    register(modules: unknown[]): void;
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
    toImage(
      source: HTMLElement | object,
      options: { format: "png" | "svg"; width: number; height: number; scale?: number },
    ): Promise<string>;
    purge(element: HTMLElement): void;
  };
  export default Plotly;
}

declare module "plotly.js/lib/*";
