// A partial bundle: only the kinds of trace that our figures use.
import "plotly.js/dist/plotly.css";
import contour from "plotly.js/lib/contour";
import Plotly from "plotly.js/lib/core";
import heatmap from "plotly.js/lib/heatmap";

Plotly.register([heatmap, contour]);

export { Plotly };
