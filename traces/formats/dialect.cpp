#include <ssdcosim/traces/formats/dialect.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/formats/sample.h>
#include <ssdcosim/traces/formats/table_reading.h>
#include <ssdcosim/traces/text/byte_stream.h>

#include <fmt/format.h>

namespace ssdcosim::traces {
namespace {

std::string spell_time_unit(Picoseconds unit) {
  std::int64_t count = unit.count();
  constexpr std::array names{"ps", "ns", "us", "ms", "s"};
  std::size_t name = 0;
  for (; count % 1000 == 0 && name + 1 < names.size(); ++name) count /= 1000;
  return fmt::format("{}{}", count, names.at(name));
}

class DialectFinder {
 public:
  DialectFinder(const std::string& path, const FormatOptions& options, const Notify& notify)
      : path_(path), options_(options), notify_(notify) {
    if (!options.format.empty()) format_ = &format_named(options.format);
    if (format_ == nullptr && !options.columns.empty()) format_ = &format_named("csv");
    file_ = std::make_shared<InputFile>(path);
  }

  Dialect find() {
    const std::string head(open_text(file_)->peek(64).substr(0, 64));
    if (format_ == nullptr && is_blktrace(head)) detected(format_named("blktrace"));
    ParserFactory open = format_ != nullptr && format_->name == "blktrace" ? binary() : text();
    if (options_.action != 0 && !has_actions_)
      notify_(fmt::format("trace.action has no effect on {}", format_->name));
    if (!has_columns_ &&
        (options_.time_unit != Picoseconds{} || options_.offset_unit + options_.size_unit > 0 ||
         options_.direction || !options_.columns.empty())) {
      notify_(fmt::format("trace.columns, trace.read_flag and the units have no effect on {}",
                          format_->name));
    }
    // An editor may have put a byte-order mark or a quote in front of it.
    const bool synthetic = head.find(synthetic_mark) != std::string::npos;
    const bool may_lack_times = lacks_time_column_ || format_->name == "fio" ||
                                format_->name == "csv" || format_->name.ends_with("snoop");
    return {file_->name(), std::string(format_->name), std::move(open), synthetic, may_lack_times};
  }

 private:
  void detected(const Format& format) {
    format_ = &format;
    notify_(fmt::format("reading {} as {}: {}; --format overrides this", file_->name(), format.name,
                        format.layout));
  }

  ParserFactory binary() {
    const std::vector<std::string> paths = blktrace_files(path_);
    if (paths.size() > 1)
      notify_(fmt::format("merging the files of {} CPUs, {} to {}", paths.size(), paths.front(),
                          paths.back()));
    std::vector<std::shared_ptr<InputFile>> files;
    files.reserve(paths.size());
    for (const std::string& path : paths)
      files.push_back(path == path_ ? file_ : std::make_shared<InputFile>(path));
    return with_action([files](char action) { return make_blktrace_parser(files, action); });
  }

  ParserFactory text() {
    Sample sample(file_);
    const bool guessed = format_ == nullptr;
    const std::uint64_t empty = options_.columns.empty() ? sample.drop_empty_columns() : 0;
    if (guessed) detected(sample.likeliest_format());
    const std::string layout =
        format_->name == "csv"
            ? "the header or trace.columns says what each column is"
            : fmt::format("a line of {} is '{}'", format_->name, format_->layout);
    const char separator = sample.separator();
    if (format_->name == "blkparse")
      return with_action([file = file_, layout](char action) {
        return make_blkparse_parser(file, action, layout);
      });
    if (format_->name == "fio")
      return [file = file_, layout] { return make_fio_parser(file, layout); };
    if (format_->name == "etw")
      return [file = file_, separator, layout] { return make_etw_parser(file, separator, layout); };
    if (format_->name == "ftrace")
      return with_action(
          [file = file_, layout](char action) { return make_ftrace_parser(file, action, layout); },
          "DQC");
    if (format_->name.ends_with("snoop"))
      return [file = file_, layout] { return make_snoop_parser(file, layout); };
    if (format_->name == "wiscsee")
      return with_action(
          [file = file_, separator, layout](char action) {
            return make_wiscsee_parser(file, separator, action, layout);
          },
          "DC");
    if (format_->name == "fio-lat") {
      check_fio_latency_log(file_->name(), sample.rows());
      return [file = file_, separator, layout] {
        return make_fio_latency_parser(file, separator, layout);
      };
    }

    has_columns_ = true;
    Columns columns = read_table({file_->name(), *format_, guessed, options_}, sample, notify_);
    columns.empty = empty;
    lacks_time_column_ = columns.time == Columns::absent;
    if (guessed && options_.time_unit == Picoseconds{} && format_->name.ends_with("sim")) {
      notify_(
          fmt::format("five columns do not say their units; taking time in {}. Override with --set "
                      "trace.time_unit=1us, trace.offset_unit or trace.size_unit",
                      spell_time_unit(columns.time_unit)));
    }
    return [file = file_, separator, columns, layout] {
      return make_column_parser(file, separator, columns, layout);
    };
  }

  /// One request gives several events, so only one action is replayed: the first of `actions`
  /// that the file has.
  ParserFactory with_action(const std::function<std::unique_ptr<Parser>(char)>& make,
                            std::string_view actions = "QDC") {
    has_actions_ = true;
    char action = options_.action;
    if (action == 0) {
      action = *std::find_if(actions.begin(), actions.end() - 1,
                             [&](char each) { return has_entry(*make(each)); });
      notify_(fmt::format("replaying its {} events; --set trace.action=Q, D or C overrides this",
                          action));
    }
    return [make, action] { return make(action); };
  }

  static bool has_entry(Parser& parser) {
    for (Entry entry;;) {
      try {
        return parser.next(entry);
      } catch (const BadRecord&) {
        continue;
      }
    }
  }

  const std::string& path_;
  const FormatOptions& options_;
  const Notify& notify_;
  const Format* format_ = nullptr;
  std::shared_ptr<InputFile> file_;
  bool has_columns_ = false;
  bool lacks_time_column_ = false;
  bool has_actions_ = false;
};

}  // namespace

Dialect find_dialect(const std::string& path, const FormatOptions& options, const Notify& notify) {
  return DialectFinder(path, options, notify).find();
}

}  // namespace ssdcosim::traces
