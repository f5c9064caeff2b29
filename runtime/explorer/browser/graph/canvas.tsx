// Draws the boxes as buttons, over a layer of arrows.
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Hold } from '../../answers.ts';
import { Badge, toneOf } from '../parts/basics.tsx';
import { Camera } from './camera.ts';
import { linesOf } from './cards.ts';
import type { Box } from './diagrams.ts';
import type { Drawing, PlacedBox, Point } from './layout.ts';
import { neighbour, trailThrough } from './walking.ts';

const ZOOM_STEP = 1.3;
const HEAD = { length: 7, width: 3.5 };

/** Curves that leave and arrive level, and then the arrow's head. */
function pathsOf(points: readonly Point[]): { line: string; head: string } {
  const [first, before, last] = [points[0], points.at(-2), points.at(-1)] as [Point, Point, Point];
  const isLoop = Math.abs(last.x - before.x) < 2 * HEAD.length;
  const base = last.x + HEAD.length * (isLoop || last.x < before.x ? 1 : -1);
  const curves = [...points.slice(1, -1), { x: base, y: last.y }].map(({ x, y }, index) => {
    const from = points[index] as Point;
    const middle = isLoop ? x + 4 * HEAD.length : (from.x + x) / 2;
    return `C${middle},${from.y} ${middle},${y} ${x},${y}`;
  });
  return {
    line: `M${first.x},${first.y}${curves.join('')}`,
    head: `M${last.x},${last.y}L${base},${last.y - HEAD.width}v${2 * HEAD.width}z`,
  };
}

function HoldCard({ box }: { box: Box }): VNode {
  const { status, name } = box.holds[0] as Hold;
  const { subject, rights, limits } = linesOf(box);
  return (
    <>
      <span class="top">
        <strong>{box.title}</strong>
        {status !== 'live' ? (
          <Badge status={status} />
        ) : (
          name === undefined && <Badge status="not kept" tone="plain" />
        )}
      </span>
      <span class="resource">{subject}</span>
      {rights.map((line) => (
        <span class="terms">{line}</span>
      ))}
      {limits.map((line) => (
        <span class="limits">{line}</span>
      ))}
    </>
  );
}

function classesOf({ kind, isGroup, holds }: Box): string[] {
  const { status, source } = holds[0] as Hold;
  const look = kind === 'module' ? [] : [toneOf(status), source === undefined ? 'root' : 'derived'];
  return ['box', kind, ...look, ...(isGroup ? ['group'] : [])];
}

interface CanvasProps {
  readonly drawing: Drawing;
  /** The camera starts afresh when this changes, and stays where it is when only the chain does. */
  readonly subject: string;
  readonly selected: string | undefined;
  /** Those that a search has found. The others are dimmed. */
  readonly found: ReadonlySet<string> | undefined;
  readonly focusedModule: string | undefined;
  onSelect(id: string | undefined): void;
}

export function Canvas({ drawing, subject, selected, found, focusedModule, onSelect }: CanvasProps): VNode {
  const [frame, sheet] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const camera = useRef<Camera>(null);
  const [hovered, setHovered] = useState<string>();
  const { boxes, arrows, width, height } = drawing;
  const chosen = boxes.find(({ id }) => id === selected);
  const lit = useMemo(() => {
    const id = chosen?.id ?? hovered;
    return found ?? (id === undefined ? undefined : trailThrough(id, drawing));
  }, [drawing, chosen, hovered, found]);

  useLayoutEffect(() => {
    camera.current ??= new Camera(frame.current as HTMLElement, sheet.current as HTMLElement);
    camera.current.open(
      drawing,
      boxes.find(({ modules }) => modules.includes(focusedModule ?? '')) ?? boxes[0],
    );
  }, [subject]);
  const firstFound = boxes.find(({ id }) => found?.has(id));
  useLayoutEffect(() => firstFound && camera.current?.reveal(firstFound), [firstFound?.id]);

  const commands = new Map([
    ['+', () => camera.current?.zoomBy(ZOOM_STEP)],
    ['=', () => camera.current?.zoomBy(ZOOM_STEP)],
    ['-', () => camera.current?.zoomBy(1 / ZOOM_STEP)],
    ['0', () => camera.current?.fit(drawing)],
    ['Escape', () => onSelect(undefined)],
  ]);
  function onKeyDown(event: KeyboardEvent, box: PlacedBox): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    commands.get(event.key)?.();
    if (!event.key.startsWith('Arrow')) return;
    event.preventDefault();
    const next = neighbour(box, event.key, drawing);
    sheet.current?.querySelectorAll('button')[boxes.indexOf(next)]?.focus();
    onSelect(next.id);
  }

  const dimming = (...ids: string[]): string[] =>
    lit === undefined ? [] : [ids.every((id) => lit.has(id)) ? 'lit' : 'dimmed'];
  return (
    <div class="canvas card">
      <div
        class="frame"
        ref={frame}
        role="group"
        aria-label="Graph of capabilities"
        onClick={({ target }) => target === frame.current && onSelect(undefined)}
      >
        <div class={chosen || found ? 'sheet narrowed' : 'sheet'} ref={sheet}>
          <svg width={width} height={height} aria-hidden="true">
            {arrows.map(({ from, to, status, points }) => {
              const { line, head } = pathsOf(points);
              return (
                <g key={`${from}\n${to}`} class={['arrow', toneOf(status), ...dimming(from, to)].join(' ')}>
                  <path class="line" d={line} />
                  <path class="head" d={head} />
                </g>
              );
            })}
          </svg>
          {boxes.map((box) => (
            <button
              key={box.id}
              class={[
                ...classesOf(box),
                ...dimming(box.id),
                ...(box.modules.includes(focusedModule ?? '') ? ['subject'] : []),
              ].join(' ')}
              style={{
                left: `${box.x}px`,
                top: `${box.y}px`,
                width: `${box.width}px`,
                height: `${box.height}px`,
              }}
              tabIndex={box === (chosen ?? boxes[0]) ? 0 : -1}
              aria-pressed={box === chosen}
              onClick={() => onSelect(box.id)}
              onFocus={({ currentTarget }) =>
                currentTarget.matches(':focus-visible') && camera.current?.reveal(box)
              }
              onKeyDown={(event) => onKeyDown(event, box)}
              onPointerEnter={() => setHovered(box.id)}
              onPointerLeave={() => setHovered(undefined)}
            >
              {box.kind === 'hold' ? <HoldCard box={box} /> : box.title}
            </button>
          ))}
        </div>
      </div>
      <div class="zoom">
        <button aria-label="Zoom in" onClick={commands.get('+')}>
          +
        </button>
        <button aria-label="Zoom out" onClick={commands.get('-')}>
          −
        </button>
        <button onClick={commands.get('0')}>Fit</button>
      </div>
    </div>
  );
}
