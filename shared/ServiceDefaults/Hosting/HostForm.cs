namespace Ratewright.ServiceDefaults;

/// <summary>How much of the system a process hosts, and for how long.</summary>
internal enum HostForm
{
    /// <summary>The whole system for one command: gRPC alone, and no log.</summary>
    Scratch,

    /// <summary>The whole system in one lasting process.</summary>
    Embedded,

    /// <summary>One service of a cluster.</summary>
    Replica,

    /// <summary>One service alone on loopback, which answers calls and takes no steps.</summary>
    Bare,

    /// <summary>Web pages that call the API of other processes.</summary>
    PagesOnly,
}
