import { useComputedColorScheme } from '@mantine/core';
import type { Data, Layout } from 'plotly.js';
import type { ReactElement } from 'react';
import type { Period } from '../../core/uptime';
import { FONT_FAMILY } from '../font';
import { fromAxis, toAxis } from './axis';
import { Plot } from './plotly';

interface Props {
  label: string;
  height: number;
  data: Data[];
  layout: Partial<Layout>;
  range: Period;
  /** Without a period, the user wants the zoom undone. */
  onZoom: (period?: Period) => void;
}

/** A chart over time. Its range belongs to the caller, so several charts zoom together and stay put while data arrives. */
export function TimeChart({ label, height, data, layout, range, onZoom }: Props): ReactElement {
  const [color, gridcolor] =
    useComputedColorScheme() === 'dark' ? ['#a0a8b4', '#30343c'] : ['#667080', '#e9ecef'];
  function onRelayout(event: Readonly<object>): void {
    const changes = event as Record<string, unknown>;
    if ('xaxis.range[0]' in changes)
      onZoom({ from: fromAxis(changes['xaxis.range[0]']), to: fromAxis(changes['xaxis.range[1]']) });
  }
  return (
    <div role="figure" aria-label={label}>
      <Plot
        data={data}
        layout={{
          height,
          autosize: true,
          margin: { l: 62, r: 8, t: 4, b: 36 },
          paper_bgcolor: 'transparent',
          plot_bgcolor: 'transparent',
          font: { color, family: FONT_FAMILY, size: 11 },
          legend: {
            orientation: 'h',
            x: 0,
            y: 1,
            yanchor: 'bottom',
            traceorder: 'normal',
            uirevision: 'kept',
          },
          hovermode: 'closest',
          ...layout,
          xaxis: { type: 'date', range: [toAxis(range.from), toAxis(range.to)], gridcolor, ...layout.xaxis },
          yaxis: { fixedrange: true, gridcolor, zerolinecolor: gridcolor, ...layout.yaxis },
        }}
        config={{ displayModeBar: false, doubleClick: false, showTips: false }}
        onRelayout={onRelayout}
        onDoubleClick={() => onZoom()}
        useResizeHandler
        style={{ width: '100%', height }}
      />
    </div>
  );
}
