// The tables of classes and interface slots in an SM5 listing's header.
#include "binary/ifce.h"
#include "text/sm4/printer.h"

#define SLOT_RULE "// +----------+---------+---------------------------------------\n"

static void print_types(Sm4Printer *printer, const Linkage *linkage)
{
    if (!linkage->types.count)
        return;
    text_add(printer->text, "//\n// Available Class Types:\n//\n"
                            "// Name                             ID CB Stride Texture Sampler\n"
                            "// ------------------------------ ---- --------- ------- -------\n");
    for (uint32_t i = 0; i < linkage->types.count; i++) {
        const ClassType *type = &linkage->types.items[i];
        text_format(printer->text, "// %-30s %4u %9u %7u %7u\n", sm4_safe_name(printer, type->name), i,
                    type->stride, type->textures, type->samplers);
    }
}

static void put_slot(Text *text, uint32_t slot)
{
    if (slot == LINKAGE_NO_SLOT)
        text_add(text, "       -");
    else
        text_format(text, " %7u", slot);
}

static void print_instances(Sm4Printer *printer, const Linkage *linkage)
{
    if (!linkage->instances.count)
        return;
    Text *text = printer->text;
    text_add(text, "//\n// Available Class Instances:\n//\n"
                   "// Name                        Type CB CB Offset Texture Sampler\n"
                   "// --------------------------- ---- -- --------- ------- -------\n");
    FOR_EACH (const ClassInstance, instance, &linkage->instances) {
        text_format(text, "// %-27s %4u %2u %9u", sm4_safe_name(printer, instance->name), instance->type,
                    instance->buffer, instance->offset);
        put_slot(text, instance->texture);
        put_slot(text, instance->sampler);
        text_add_char(text, '\n');
    }
}

static void print_record(Text *text, const InterfaceRecord *record, uint32_t first_slot)
{
    if (record->slots > 1)
        text_format(text, "// | Type ID  | %3u-%-3u |", first_slot, first_slot + record->slots - 1);
    else
        text_format(text, "// | Type ID  | %3u     |", first_slot);
    FOR_EACH (const uint32_t, type, &record->types)
        text_format(text, "%-4u ", *type);
    text_add(text, "\n// | Table ID |         |");
    FOR_EACH (const uint32_t, table, &record->tables)
        text_format(text, "%-4u ", *table);
    text_add(text, "\n" SLOT_RULE);
}

static void print_records(Text *text, const Ifce *ifce)
{
    if (!ifce->records.count)
        return;
    text_format(text, "//\n// Interface slots, %u total:\n//\n//             Slots\n" SLOT_RULE, ifce->slots);
    uint32_t slot = 0;
    FOR_EACH (const InterfaceRecord, record, &ifce->records) {
        print_record(text, record, slot);
        slot += record->slots;
    }
}

void sm4_print_interfaces(Sm4Printer *printer)
{
    Ifce ifce = ifce_decode(&printer->task->scratch, printer->program);
    print_types(printer, &ifce.linkage);
    print_instances(printer, &ifce.linkage);
    print_records(printer->text, &ifce);
}
