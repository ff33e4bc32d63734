#include <ssdcosim/models/cpu/arm/arm_program.h>

#include <boost/core/demangle.hpp>

#include <algorithm>
#include <cstring>
#include <elf.h>
#include <stdexcept>

namespace ssdcosim {
namespace {

constexpr std::string_view layer_prefix = ".layer.";

template <class Entry>
std::vector<Entry> table_at(std::string_view file, std::size_t offset, std::size_t count) {
  std::vector<Entry> entries(count);
  std::memcpy(entries.data(), file.substr(offset).data(), count * sizeof(Entry));
  return entries;
}

void erase_all(std::string& text, std::string_view part) {
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos;)
    text.erase(at, part.size());
}

/// Without its parameters and the arguments of its templates.
std::string shortened(std::string name) {
  erase_all(name, "(anonymous namespace)::");
  erase_all(name, "ssdcosim::");
  std::string kept;
  int depth = 0;
  for (const char letter : name) {
    const bool is_operator = kept.ends_with("operator") || kept.ends_with("operator<");
    if (letter == '(' || letter == '[' || (letter == '<' && !is_operator)) ++depth;
    if (depth == 0) kept += letter;
    if (depth > 0 && (letter == ')' || letter == ']' || letter == '>')) --depth;
  }
  erase_all(kept, " const");
  kept.erase(kept.find_last_not_of(' ') + 1);
  // A template's name starts with the type that it returns.
  const std::size_t blank = kept.rfind(' ', kept.find("operator"));
  return blank == std::string::npos ? kept : kept.substr(blank + 1);
}

}  // namespace

std::string ArmProgram::Function::name() const {
  const std::string plain(symbol);
  return symbol.starts_with("_Z") ? shortened(boost::core::demangle(plain.c_str())) : plain;
}

bool ArmProgram::Function::is_library() const {
  if (layer == "library" || symbol.starts_with("__wrap_")) return true;
  const std::size_t scope = symbol.find_first_not_of("_ZNK");
  return std::ranges::any_of(std::array{"St", "5boost", "3fmt", "9__gnu_cxx"},
                             [&](const char* mangled) { return symbol.find(mangled) == scope; });
}

// Real firmware has its tables whole from the start, and ours makes each stretch at its first use.
bool ArmProgram::Function::is_simulators() const {
  return layer == "simulator" || symbol.find("12make_stretch") != std::string_view::npos;
}

ArmProgram::ArmProgram(std::string_view file) : file_(file) {
  const Elf32_Ehdr header = table_at<Elf32_Ehdr>(file_, 0, 1).front();
  entry_ = header.e_entry;
  for (const Elf32_Phdr& part : table_at<Elf32_Phdr>(file_, header.e_phoff, header.e_phnum)) {
    if (part.p_type != PT_LOAD) continue;
    Segment& segment = (part.p_flags & PF_X) != 0 ? code_ : data_;
    segment = {part.p_vaddr, file_.substr(part.p_offset, part.p_filesz), part.p_memsz};
  }
  headers_ = {code_.address + header.e_phoff, header.e_phnum};

  const auto sections = table_at<Elf32_Shdr>(file_, header.e_shoff, header.e_shnum);
  const auto text_in = [&](std::size_t section, std::uint32_t offset) {
    return std::string_view(&file_[sections.at(section).sh_offset + offset]);
  };
  const auto layer_of = [&](const Elf32_Shdr& section) {
    const std::string_view name = text_in(header.e_shstrndx, section.sh_name);
    return name.starts_with(layer_prefix) ? name.substr(layer_prefix.size()) : "library";
  };
  for (const Elf32_Shdr& section : sections) {
    if (layer_of(section) != "library" && layer_of(section) != "simulator")
      firmware_bytes_ += section.sh_size;
    if (section.sh_type != SHT_SYMTAB) continue;
    for (const Elf32_Sym& symbol :
         table_at<Elf32_Sym>(file_, section.sh_offset, section.sh_size / sizeof(Elf32_Sym))) {
      if (ELF32_ST_TYPE(symbol.st_info) != STT_FUNC || symbol.st_shndx >= sections.size()) continue;
      // The lowest bit marks Thumb code.
      functions_.push_back({symbol.st_value & ~1U, text_in(section.sh_link, symbol.st_name),
                            layer_of(sections[symbol.st_shndx])});
    }
  }
  std::ranges::stable_sort(functions_, {}, &Function::address);
}

std::size_t ArmProgram::index_at(std::uint32_t address) const {
  const auto after = std::ranges::upper_bound(functions_, address, {}, &Function::address);
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(1, after - functions_.begin()) - 1);
}

std::size_t ArmProgram::index_of(std::string_view symbol) const {
  const auto found = std::ranges::find(functions_, symbol, &Function::symbol);
  if (found == functions_.end())
    throw std::logic_error("the ARM firmware has no function " + std::string(symbol));
  return index_at(found->address);
}

}  // namespace ssdcosim
