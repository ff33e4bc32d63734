#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/drive/limiting_defaults.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/traces/formats/formats.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

void print_entry(std::string_view name, std::string_view help) {
  fmt::print("  {:<15} {}\n", name, help);
}

template <class Entries>
void print_section(std::string_view title, const Entries& entries) {
  fmt::print("\n{}\n", title);
  for (const auto& entry : entries) print_entry(entry.name, entry.help);
}

/// Each starts with a comment that says what it is.
void print_files(std::string_view title, std::span<const EmbeddedFile> files) {
  fmt::print("{}; 'ssdcosim list NAME' prints one\n", title);
  for (const EmbeddedFile& file : files)
    print_entry(file.name, file.text.substr(2, file.text.find('\n') - 2));
}

void print_everything(const Catalogue& catalogue) {
  print_files("Platforms (--platform)", presets());
  fmt::print("\n");
  print_files("Studies (sweep NAME)", studies());
  print_section("Buffer policies (--buffer)", catalogue.schemes().buffers);
  print_section("FTLs (--ftl)", catalogue.schemes().ftls);
  print_section("Synthetic workloads (--workload)", workloads());
  fmt::print("\nTrace formats (--format)\n");
  for (const traces::Format& format : traces::formats()) print_entry(format.name, format.layout);
  fmt::print("\nKeys (--set KEY=VALUE), with the default that a platform may override\n");
  for (const Key& key : catalogue.keys()) {
    fmt::print("  {} = {}  [{}]\n      {}\n", key.name, key.preset, key.accepted(), key.help);
  }
}

void print_key_reference(const Catalogue& catalogue) {
  fmt::print(
      "# Keys\n\nThis page is the output of `ssdcosim list keys`. A platform may override the "
      "defaults; see\n[configuration.md](configuration.md).\n");
  std::string section;
  for (const Key& key : catalogue.keys()) {
    if (const std::string own = key.name.substr(0, key.name.find('.')); own != section) {
      section = own;
      fmt::print("\n## {}\n\n| key | default | takes | meaning |\n|---|---|---|---|\n", section);
    }
    fmt::print("| `{}` | {} | {} | {} |\n", key.name, key.preset, key.accepted(), key.help);
  }
}

std::string one_line(std::string text) {
  std::replace_if(text.begin(), text.end(), traces::is_blank, ' ');
  return text;
}

/// As TOML, with where each value comes from.
void print_own_platform(const Catalogue& catalogue, const std::string& path) {
  Config config(catalogue.keys());
  load_platform(config, path);
  const std::string limits = limiting_defaults(config);
  config.peek([&](const std::string& key, const auto& /*value*/) {
    fmt::print("{:<44} # {}\n", fmt::format("{} = {}", key, to_json(config.spell(key))),
               one_line(config.place_of(key)));
  });
  if (!limits.empty()) print_notice(limits);
}

}  // namespace

ExitStatus list_command(const Catalogue& catalogue, const std::string& topic) {
  if (topic.empty()) {
    print_everything(catalogue);
  } else if (topic == "keys") {
    print_key_reference(catalogue);
  } else if (!names_a_preset(topic) && topic.find_first_of("./") != std::string::npos) {
    print_own_platform(catalogue, topic);
  } else {
    const auto study = std::find_if(studies().begin(), studies().end(),
                                    [&](const EmbeddedFile& file) { return file.name == topic; });
    fmt::print("{}", (study != studies().end() ? *study : preset_named(topic)).text);
  }
  return success;
}

}  // namespace ssdcosim
