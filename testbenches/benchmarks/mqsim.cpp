#include <ssdcosim/testbenches/benchmarks/mqsim.h>

#include <fmt/format.h>

#include <fstream>

namespace ssdcosim {
namespace {

std::string tag(std::string_view name, const std::string& content) {
  return fmt::format("<{0}>{1}</{0}>\n", name, content);
}

}  // namespace

// What is not named here keeps MQSim's default.
std::vector<std::string> mqsim_case_a(const std::string& program, const std::string& trace) {
  const std::string flash = tag("Flash_Technology", "MLC") + tag("Die_No_Per_Chip", "2") +
                            tag("Plane_No_Per_Die", "2") + tag("Block_No_Per_Plane", "2048") +
                            tag("Page_No_Per_Block", "256") + tag("Page_Capacity", "8192");
  const std::string device =
      tag("Enabled_Preconditioning", "false") + tag("HostInterface_Type", "NVME") +
      tag("Data_Cache_Capacity", "268435456") + tag("Ideal_Mapping_Table", "false") +
      tag("CMT_Capacity", "2097152") + tag("Flash_Channel_Count", "8") +
      tag("Chip_No_Per_Channel", "4") + tag("Flash_Parameter_Set", flash);
  std::ofstream("drive.xml") << "<?xml version=\"1.0\"?>\n"
                             << tag("Execution_Parameter_Set", tag("Device_Parameter_Set", device));
  const std::string flow =
      tag("Priority_Class", "HIGH") + tag("Device_Level_Data_Caching_Mode", "WRITE_CACHE") +
      tag("Channel_IDs", "0,1,2,3,4,5,6,7") + tag("Chip_IDs", "0,1,2,3") + tag("Die_IDs", "0,1") +
      tag("Plane_IDs", "0,1") + tag("Initial_Occupancy_Percentage", "0") + tag("File_Path", trace) +
      tag("Percentage_To_Be_Executed", "100") + tag("Relay_Count", "1") +
      tag("Time_Unit", "NANOSECOND");
  std::ofstream("load.xml") << "<?xml version=\"1.0\"?>\n"
                            << tag("MQSim_IO_Scenarios",
                                   tag("IO_Scenario",
                                       tag("IO_Flow_Parameter_Set_Trace_Based", flow)));
  return {program, "-i", "drive.xml", "-w", "load.xml"};
}

}  // namespace ssdcosim
