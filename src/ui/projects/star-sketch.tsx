import styles from './welcome.module.css';

const DIMENSIONS = [
  { name: 'dim_customer', x: 1, y: 1, edge: 'M105 32h16q6 0 6 6v24q0 6 6 6h15' },
  { name: 'dim_product', x: 1, y: 93, edge: 'M105 124h16q6 0 6-6V88q0-6 6-6h15' },
  { name: 'dim_date', x: 295, y: 1, edge: 'M295 32h-16q-6 0-6 6v24q0 6-6 6h-15' },
  { name: 'dim_store', x: 295, y: 93, edge: 'M295 124h-16q-6 0-6-6V88q0-6-6-6h-15' },
];

const ROW_WIDTHS = [52, 68, 44, 60];

function Card({ name, x, y, isFact }: { name: string; x: number; y: number; isFact?: boolean }) {
  const rows = ROW_WIDTHS.slice(0, isFact ? 4 : 2);
  return (
    <g transform={`translate(${x} ${y})`} data-fact={isFact}>
      <rect width={104} height={28 + 14 * rows.length} rx={6} />
      <path d="M0 22V6a6 6 0 0 1 6-6h92a6 6 0 0 1 6 6v16z" />
      <text x={10} y={15}>
        {name}
      </text>
      {rows.map((width, row) => (
        <line key={width} x1={12} x2={12 + width} y1={32 + 14 * row} y2={32 + 14 * row} />
      ))}
    </g>
  );
}

export const StarSketch = () => (
  <svg className={styles.sketch} viewBox="0 0 400 150" aria-hidden="true">
    {DIMENSIONS.map(({ name, edge }) => (
      <path key={name} d={edge} />
    ))}
    {DIMENSIONS.map((card) => (
      <Card key={card.name} {...card} />
    ))}
    <Card name="fact_sales" x={148} y={33} isFact />
  </svg>
);
