// CUBIC downloads through one drop-tail bottleneck in ns-3, on the least network that has one: two nodes.
// Usage: cubic SEGMENTS RTT BIT_RATE BUFFER_PACKETS, with each download's start on standard input. Times are in seconds.
// It prints how many data packets the bottleneck served and dropped, and fails unless every download ended.
#include <ns3/applications-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>
#include <ns3/traffic-control-module.h>

#include <iostream>

using namespace ns3;

static void CountData(uint64_t* count, Ptr<const Packet> packet) {
  if (packet->GetSize() > 100) ++*count;
}

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const uint32_t payload = 1460, port = 443;
  const uint64_t bytes = std::stoull(argv[1]) * payload;
  Config::SetDefault("ns3::TcpL4Protocol::SocketType", TypeIdValue(TcpCubic::GetTypeId()));
  Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(payload));
  Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(1 << 22));
  Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(1 << 22));
  Config::SetDefault("ns3::TcpSocketBase::MinRto", TimeValue(MilliSeconds(200)));
  // Closed sockets would otherwise linger, and slow the search for each packet's own.
  Config::SetDefault("ns3::TcpSocketBase::MaxSegLifetime", DoubleValue(0.5));

  NodeContainer nodes(2);
  PointToPointHelper link;
  link.SetChannelAttribute("Delay", TimeValue(Seconds(std::stod(argv[2]) / 2)));
  link.SetDeviceAttribute("DataRate", DataRateValue(DataRate(uint64_t(std::stod(argv[3])))));
  link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(std::string(argv[4]) + "p"));
  link.DisableFlowControl();
  NetDeviceContainer devices = link.Install(nodes);
  InternetStackHelper().Install(nodes);
  Ipv4InterfaceContainer addresses = Ipv4AddressHelper("192.0.2.0", "255.255.255.0").Assign(devices);

  ApplicationContainer sink = PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), port)).Install(nodes.Get(1));
  BulkSendHelper sender("ns3::TcpSocketFactory", InetSocketAddress(addresses.GetAddress(1), port));
  sender.SetAttribute("MaxBytes", UintegerValue(bytes));
  sender.SetAttribute("SendSize", UintegerValue(bytes));
  uint64_t wanted = 0, served = 0, dropped = 0;
  for (double start; std::cin >> start; wanted += bytes) sender.Install(nodes.Get(0)).Start(Seconds(start));

  Ptr<Queue<Packet>> queue = DynamicCast<PointToPointNetDevice>(devices.Get(0))->GetQueue();
  queue->TraceConnectWithoutContext("Dequeue", MakeBoundCallback(CountData, &served));
  queue->TraceConnectWithoutContext("Drop", MakeBoundCallback(CountData, &dropped));
  Simulator::Run();
  const uint64_t received = DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx();
  if (received != wanted) {
    std::cerr << "only " << received << " of " << wanted << " bytes arrived\n";
    return 1;
  }
  std::cout << served << " " << dropped << "\n";
}
