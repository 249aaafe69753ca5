#include "routine.h"

#include <string.h>

void output_array(Output *output, const char *name, TableKind kind, const void *items,
                  size_t bytes) {
    TableHeader header = {.kind = kind, .bytes = (uint32_t)bytes};
    size_t length = sizeof header + (bytes + 7) / 8 * 8;
    if (bytes > UINT32_MAX || !LIST_RESERVE(output->bytes, length)) {
        output->failed = true;
        return;
    }
    strncpy(header.name, name, sizeof header.name - 1);
    unsigned char *end = output->bytes.items + output->bytes.count;
    memset(end + length - 8, 0, 8);
    memcpy(end, &header, sizeof header);
    if (bytes) memcpy(end + sizeof header, items, bytes);
    output->bytes.count += length;
}

void output_number(Output *output, const char *name, int64_t number) {
    output_array(output, name, TABLE_INT64, &number, sizeof number);
}
