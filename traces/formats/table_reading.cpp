#include <ssdcosim/traces/formats/sense.h>
#include <ssdcosim/traces/formats/table_reading.h>

#include <fmt/format.h>

namespace ssdcosim::traces {
namespace {

/// Takes the units that `given` knows.
template <class Given>
void take_units(Columns& columns, const Given& given) {
  if (given.time_unit != Picoseconds{}) columns.time_unit = given.time_unit;
  if (given.offset_unit != 0) columns.offset_unit = given.offset_unit;
  if (given.size_unit != 0) columns.size_unit = given.size_unit;
}

bool has_other_units(const Columns& named, const Columns& format) {
  Columns both = format;
  take_units(both, named);
  return both.time_unit != format.time_unit || both.offset_unit != format.offset_unit ||
         both.size_unit != format.size_unit;
}

/// Some tools' names say more than their words do, in whatever order the columns are.
void take_tools_units(Columns& columns, const Fields& header) {
  const auto has = [&](std::string_view name) {
    return std::any_of(header.begin(), header.end(),
                       [&](std::string_view each) { return words_of(each) == words_of(name); });
  };
  // Windows Performance Analyzer gives the first and the last byte of each request.
  if (has("min offset") && (has("max offset") || has("io type"))) columns.offset_unit = 1;
  if (has("version") && has("time") && has("op") && has("size") && has("lbn")) {
    const Columns& cloud = format_named("cloudphysics").columns;
    take_units(columns, cloud);
    columns.direction = cloud.direction;
  }
}

Columns place_columns(const Table& table, const Header& header, const Sample& sample) {
  const Columns& named = header.columns;
  const Columns& usual = table.format.columns;
  Columns columns = usual;
  if (!table.options.columns.empty() || (named.is_complete() && header.contradicts(usual))) {
    columns = named;
    columns.quirk = Columns::user_defined;
    columns.direction = usual.direction;
    take_units(columns, usual);
  } else if (table.format_is_guessed && named.is_complete() && has_other_units(named, usual)) {
    // The table has only the shape of that format. DiskSim's flags go with its columns in any unit.
    columns.time_unit = {};
    columns.offset_unit = columns.size_unit = 0;
    if (!is_blank(sample.separator()) || table.format.name == "tencent")
      columns.direction = Columns::Direction::word;
  }
  if (columns.count == 0)
    throw TraceError(table.name +
                     " has no header that names offset, size and operation; describe its "
                     "columns, as in --set trace.columns=time,operation,offset,size");
  if (table.format.columns.count == 0) take_tools_units(columns, sample.header());
  take_units(columns, named);
  take_units(columns, table.options);
  if (named.direction != Columns::Direction::word) columns.direction = named.direction;
  columns.direction = table.options.direction.value_or(columns.direction);
  columns.has_gaps = named.has_gaps;
  return columns;
}

Sense::Source source_of(const Table& table, const Header& header, std::uint64_t given,
                        std::uint64_t named, std::size_t column, std::uint64_t unit) {
  using enum Sense::Source;
  if (given != 0) return stated;
  if (named != 0) return header.names.at(column).unit_is_implied ? implied : stated;
  if (unit == 0) return unknown;
  return table.format_is_guessed && table.format.columns.count > 0 ? guessed : stated;
}

}  // namespace

Columns read_table(const Table& table, const Sample& sample, const Notify& notify) {
  const FormatOptions& options = table.options;
  const Header header = options.columns.empty()
                            ? Header(sample.header(), sample.rows())
                            : Header::from_mapping(options.columns, sample.header());
  const Columns& named = header.columns;
  if (!header.doubt.empty() && (table.format_is_guessed || table.format.columns.count == 0)) {
    throw TraceError(
        fmt::format("{}: {}; choose the columns with --set "
                    "trace.columns=time=NAME,operation=NAME,offset=NAME,size=NAME",
                    table.name, header.doubt));
  }
  Columns columns = place_columns(table, header, sample);
  if (columns.time == Columns::absent)
    notify(table.name +
           " has no column that is known for the time, so it runs in a closed loop; "
           "trace.columns can name one");
  if (named.time_unit != Picoseconds{} || named.offset_unit + named.size_unit > 0)
    notify("taking the units that its header names");
  if (columns.has_gaps) notify("taking its times for the gaps from each request before");
  columns.group_mark = Sense::group_mark(columns, sample.rows(), sample.separator());
  if (columns.group_mark != 0)
    notify(fmt::format("taking '{}' to stand between thousands", columns.group_mark));

  const Sense sense(table.name, columns, sample.rows());
  if (table.format_is_guessed && !named.is_complete()) sense.check_format(table.format.name);
  const Sense::Source offset_source = source_of(
      table, header, options.offset_unit, named.offset_unit, named.offset, columns.offset_unit);
  if (sense.settle_units(columns, offset_source,
                         source_of(table, header, options.size_unit, named.size_unit, named.size,
                                   columns.size_unit))) {
    notify(fmt::format(
        "its numbers make sense only with offsets in units of {}B and sizes in units of {}B; "
        "trace.offset_unit and trace.size_unit override this",
        columns.offset_unit, columns.size_unit));
  } else if (offset_source == Sense::Source::implied) {
    notify(fmt::format("taking its offsets to be in units of {}B; trace.offset_unit overrides this",
                       columns.offset_unit));
  }
  if (columns.time != Columns::absent && columns.time_unit == Picoseconds{})
    throw TraceError(
        table.name +
        " does not say its unit of time; give it with --set trace.time_unit (1s, 1ms, 1us or 1ns)");
  return columns;
}

}  // namespace ssdcosim::traces
