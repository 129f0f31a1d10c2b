// Pages and text. PDFKit sets a string in one font, and a name may need two, so lines are set here.
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import type { Pause } from '../gather';

export const FONT_FILES = {
  regular: 'NotoSans-Regular.ttf',
  bold: 'NotoSans-Bold.ttf',
  cjk: 'WenQuanYiMicroHei.ttf',
};

export type Fonts = Record<keyof typeof FONT_FILES, Uint8Array>;

/** A4, in points. */
export const PAGE = { left: 44, width: 507, top: 48, bottom: 786, footer: 808 };

export const INK = {
  text: '#1a1d23',
  dim: '#5f6875',
  line: '#dde1e6',
  panel: '#f4f5f8',
  accent: '#3b5bdb',
  good: '#23803a',
  bad: '#c92a2a',
};

export interface Style {
  size: number;
  bold?: boolean;
  colour?: string;
  /** Which part of the text is at the given x. */
  align?: 'left' | 'center' | 'right';
}

/** Latin, Greek and Cyrillic with their extensions, punctuation and currency signs. */
const WESTERN = ' -\u052f\u1d00-\u20bf\u2100-\u214f\u2c60-\u2c7f\ua640-\ua7ff';
const RUNS = new RegExp(`(?<western>[${WESTERN}]+)|[^${WESTERN}]+`, 'gu');
/** A line may break after a space, a hyphen or a slash, and around a Chinese or Japanese character. */
const WORDS =
  /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}][、。，）」ー]*|[^\p{sc=Han}\p{sc=Hira}\p{sc=Kana} /-]+[ /-]*|./gu;
/** No font here has emoji, and a name reads better without one than with an empty box. */
const UNPRINTED = /[\p{Emoji_Presentation}\p{Cf}\p{Variation_Selector}]|\p{Extended_Pictographic}\uFE0F/gu;
/** PDFKit misjudges the width of a glyph that a font lacks, so other scripts get a box that it has. */
const FOREIGN = new RegExp(
  `[^${WESTERN}\u2150-\u27bf\u3000-\u33ff\u4e00-\u9fff\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uffef]`,
  'gu',
);

function printable(text: string): string {
  const plain = text.normalize('NFC').replace(UNPRINTED, '').replace(/\s+/g, ' ').trim();
  return (plain || text).replace(FOREIGN, '□');
}

export function lineHeight({ size }: Style): number {
  return size * 1.35;
}

export class Sheet {
  readonly pdf: PDFKit.PDFDocument;
  /** Where the free part of the page begins. */
  y = PAGE.top;

  constructor(fonts: Fonts, title: string, madeAt: Date) {
    this.pdf = new PDFDocument({
      // Or it loads Helvetica from its own folder, which a bundle does not have.
      font: '',
      size: 'A4',
      margin: 0,
      bufferPages: true,
      lang: 'en',
      displayTitle: true,
      info: { Title: title, Creator: 'Perseid', CreationDate: madeAt },
    });
    for (const [name, font] of Object.entries(fonts)) this.pdf.registerFont(name, font as Buffer);
  }

  /** A font's tables are parsed at its first use. One at a time, that holds up the event loop less. */
  async openFonts(pause: Pause): Promise<void> {
    for (const name of Object.keys(FONT_FILES)) {
      this.pdf.font(name).widthOfString('Perseid');
      await pause();
    }
  }

  /** Starts a new page unless `height` fits on this one, and says whether it did. */
  makeRoom(height: number): boolean {
    if (this.y + height <= PAGE.bottom) return false;
    this.pdf.addPage();
    this.y = PAGE.top;
    return true;
  }

  widthOf(text: string, style: Style): number {
    let width = 0;
    for (const run of this.runsOf(text, style)) width += this.pdf.widthOfString(run.text);
    return width;
  }

  /** Sets one line, whose top is at `y`. */
  write(text: string, x: number, y: number, style: Style): void {
    const { size, bold, colour = INK.text, align = 'left' } = style;
    let left = align === 'left' ? x : x - this.widthOf(text, style) / (align === 'right' ? 1 : 2);
    this.pdf.fillColor(colour);
    for (const run of this.runsOf(text, style)) {
      // The CJK font has one weight, which an outline makes bold.
      const stroke = bold && !run.isWestern;
      if (stroke)
        this.pdf
          .save()
          .strokeColor(colour)
          .lineWidth(size / 36);
      this.pdf.text(run.text, left, y + size, {
        lineBreak: false,
        baseline: 'alphabetic',
        fill: true,
        stroke,
      });
      if (stroke) this.pdf.restore();
      left += this.pdf.widthOfString(run.text);
    }
  }

  /** Breaks `text` into lines. What does not fit in `maxLines` gives way to an ellipsis. */
  wrap(text: string, width: number, style: Style, maxLines = Infinity): string[] {
    const fits = (line: string): boolean => this.widthOf(line.trimEnd(), style) <= width;
    const lines = [''];
    let used = 0;
    for (const word of printable(text).match(WORDS) ?? []) {
      for (const piece of fits(word) ? [word] : Array.from(word)) {
        if (used > 0 && used + this.widthOf(piece.trimEnd(), style) > width) {
          if (lines.length === maxLines) return this.endWithEllipsis(lines, fits);
          lines.push('');
          used = 0;
        }
        lines[lines.length - 1] += piece;
        used += this.widthOf(piece, style);
      }
    }
    return lines.map((line) => line.trim());
  }

  /** Sets wrapped text across the page, and moves down past it. */
  paragraph(text: string, style: Style, maxLines?: number): void {
    for (const line of this.wrap(text, PAGE.width, style, maxLines)) {
      this.makeRoom(lineHeight(style));
      this.write(line, PAGE.left, this.y, style);
      this.y += lineHeight(style);
    }
  }

  rule(y: number, colour = INK.line, left = PAGE.left, width = PAGE.width): void {
    this.pdf
      .moveTo(left, y)
      .lineTo(left + width, y)
      .lineWidth(0.5)
      .stroke(colour);
  }

  finish(): Promise<Buffer> {
    this.pdf.end();
    return buffer(this.pdf);
  }

  private endWithEllipsis(lines: string[], fits: (line: string) => boolean): string[] {
    const last = Array.from(lines.pop()?.trim() ?? '');
    while (last.length > 0 && !fits(`${last.join('')}…`)) last.pop();
    return [...lines.map((line) => line.trim()), `${last.join('').trimEnd()}…`];
  }

  /** While a run is being yielded, its font is the current one. */
  private *runsOf(text: string, { size, bold }: Style): Generator<{ text: string; isWestern: boolean }> {
    for (const match of text.matchAll(RUNS)) {
      const isWestern = match.groups?.western !== undefined;
      this.pdf.font(!isWestern ? 'cjk' : bold ? 'bold' : 'regular', size);
      yield { text: match[0], isWestern };
    }
  }
}
