#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/config/toml_file.h>
#include <ssdcosim/traces/text/fields.h>

#include <fmt/format.h>

#include <filesystem>

namespace ssdcosim {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_extension = 16;

const EmbeddedFile* find_preset(std::string_view name) {
  for (const EmbeddedFile& preset : presets()) {
    if (traces::equal_ignoring_case(traces::trimmed(name), preset.name)) return &preset;
  }
  return nullptr;
}

void load(Config& config, const std::string& name, const fs::path& folder, int depth) {
  const fs::path path = folder / name;
  std::error_code ignored;
  const bool is_file = find_preset(name) == nullptr &&
                       (name.find_first_of("./") != std::string::npos || fs::exists(path, ignored));
  // Only the file that the user names may be a pipe.
  if (is_file && depth > 0 && fs::is_other(path, ignored))
    throw ConfigError(path.string() + " is not a plain file; extend a preset or a TOML file");
  TomlFile file = is_file ? TomlFile::read(path) : TomlFile(name, preset_named(name).text);
  bool is_empty = true;
  file.for_each_value(file.table(), [&](const std::string& key, const toml::node& node) {
    is_empty = false;
    if (key.ends_with(".extends"))
      throw ConfigError(file.place(node) + ": move 'extends' above the first [section]");
    if (key == "title" || key == "platform" || key.starts_with("vary.")) {
      throw ConfigError(fmt::format(
          "{}: {} belongs in a study, not in a platform; run a study with 'ssdcosim sweep FILE'",
          file.place(node), traces::cited(key)));
    }
    if (key != "extends") return;
    if (depth == deepest_extension) {
      throw ConfigError(fmt::format("{}: 'extends' goes over {} files deep; break the circle",
                                    file.place(node), deepest_extension));
    }
    load(config, file.text_of(node, key), path.parent_path(), depth + 1);
  });
  if (is_empty)
    throw ConfigError(path.string() +
                      " sets no key; start it with a line such as extends = \"slc-1ch\"");
  file.for_each_value(file.table(), [&](const std::string& key, const toml::node& node) {
    if (key != "extends")
      config.set(key, file.text_of(node, key),
                 {is_file ? file.place(node) : "preset " + name, is_file});
  });
}

}  // namespace

void load_platform(Config& config, const std::string& name_or_path) {
  load(config, name_or_path, "", 0);
}

bool names_a_preset(std::string_view name) { return find_preset(name) != nullptr; }

const EmbeddedFile& preset_named(std::string_view name) {
  if (const EmbeddedFile* preset = find_preset(name)) return *preset;
  std::vector<std::string> names;
  for (const EmbeddedFile& preset : presets()) names.emplace_back(preset.name);
  throw ConfigError(
      fmt::format("unknown platform {}; did you mean {}? Give a TOML file or one of {}",
                  traces::cited(name), nearest(name, names), fmt::join(names, ", ")));
}

}  // namespace ssdcosim
