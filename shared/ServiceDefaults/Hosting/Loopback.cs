using System.Net;

namespace Ratewright.ServiceDefaults;

/// <summary>How a process calls a server on its own host.</summary>
public static class Loopback
{
    /// <summary>The address that reaches a listener: loopback, if it listens on every address.</summary>
    public static IPAddress Reaching(IPAddress listening)
    {
        if (listening.Equals(IPAddress.Any))
            return IPAddress.Loopback;
        return listening.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : listening;
    }
}
