#include "table.h"

bool table_init(Table *table, int32_t class_count) {
    table->class_count = class_count;
    table->stride = (size_t)(class_count + 2) & ~(size_t)1; /* Even, to leave room for the flags. */
    return charmap_tabulate(&table->classes, 0, 0x100);
}

bool table_reserve(Table *table, size_t count) {
    Cell *cells = with_room(table->cells, &table->capacity, count * table->stride, sizeof(Cell));
    if (!cells)
        return false;
    table->cells = cells;
    for (size_t i = table->row_count * table->stride; i < count * table->stride; i++)
        cells[i] = UNBUILT;
    table->row_count = Py_MAX(table->row_count, count);
    return true;
}

Table *tables_take(Table **list) {
    Table *table = *list;
    if (table)
        *list = table->next;
    return table;
}

void tables_put(Table **list, Table *table) {
    table->next = *list;
    *list = table;
}

void tables_clear(Table **list) {
    while (*list)
        table_free(tables_take(list));
}

void table_free(Table *table) {
    table->free(table);
    charmap_free(&table->classes);
    PyMem_RawFree(table->cells);
    PyMem_RawFree(table);
}
