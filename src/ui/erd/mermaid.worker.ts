import { er } from '@mermaid-js/diagram-er';
import { expose } from 'comlink';
import mermaid from 'mermaid/slim';

export interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

/** Plain colours, so that a downloaded picture looks the same in any viewer. */
export interface Palette {
  readonly background: string;
  readonly header: string;
  readonly factHeader: string;
  readonly factBorder: string;
  readonly row: string;
  readonly border: string;
  readonly line: string;
  readonly text: string;
}

const registered = mermaid.registerPlugins([er]);

async function draw(diagram: string, palette: Palette): Promise<Drawing> {
  await registered;
  const facts = `classDef fact fill:${palette.factHeader},stroke:${palette.factBorder}`;
  // Tables are taller than wide, so that stars are more compact drawn from left to right.
  const sideways = diagram.replace('\n', `\n  direction LR\n  ${facts}\n`);
  const { svg, width, height } = await mermaid.render('erd', sideways, {
    config: {
      theme: 'base',
      themeVariables: {
        background: palette.background,
        mainBkg: palette.header,
        rowOdd: palette.row,
        rowEven: palette.row,
        nodeBorder: palette.border,
        lineColor: palette.line,
        textColor: palette.text,
        nodeTextColor: palette.text,
        erEdgeLabelBackground: palette.background,
        erMarkerFill: palette.background,
        fontSize: '13px',
        strokeWidth: 1,
      },
      er: {
        useMaxWidth: false,
        entityPadding: 5,
        nodeSpacing: 18,
        rankSpacing: 44,
        diagramPadding: 8,
        minEntityHeight: 24,
        wrappingWidth: 400,
      },
      output: { cssVariables: false, dataAst: false },
    },
  });
  const backdrop = `<rect width="100%" height="100%" fill="${palette.background}"/>`;
  return { svg: svg.replace('>', `>${backdrop}`), width, height };
}

export type Draw = typeof draw;

expose(draw);
