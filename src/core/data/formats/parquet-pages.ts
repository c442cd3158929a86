import type { FileMetaData } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { checkBytes, checkSize } from '../sheet';

/** The library believes the sizes that a file states, and loops for ever on a page that states none. */
export function checkPages(file: string, buffer: ArrayBuffer, { row_groups: groups }: FileMetaData): void {
  let [rows, bytes] = [0, 0];
  for (const { columns, num_rows } of groups) {
    rows += Number(num_rows);
    checkSize(file, rows, columns.length);
    for (const { meta_data: chunk } of columns) {
      const start = Number(chunk?.dictionary_page_offset || chunk?.data_page_offset);
      const reader = { view: new DataView(buffer, start, Number(chunk?.total_compressed_size)), offset: 0 };
      while (reader.offset < reader.view.byteLength - 1) {
        const page = parquetHeader(reader);
        const values = (page.data_page_header ?? page.data_page_header_v2 ?? page.dictionary_page_header)?.num_values;
        const sizes = [page.compressed_page_size, page.uncompressed_page_size, values];
        const levels = page.data_page_header_v2;
        if (levels) sizes.push(levels.definition_levels_byte_length, levels.repetition_levels_byte_length);
        const sound = sizes.every((size) => typeof size === 'number' && size >= 0);
        if (!sound || Number(values) > Number(chunk?.num_values)) throw new Error('a page is damaged');
        reader.offset += page.compressed_page_size;
        bytes += page.uncompressed_page_size;
        checkBytes(file, bytes);
      }
    }
  }
}
