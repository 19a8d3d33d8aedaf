namespace Ratewright.ServiceDefaults;

/// <summary>How much of the system a server hosts.</summary>
internal enum HostForm
{
    /// <summary>The whole system in one lasting process.</summary>
    Embedded,

    /// <summary>One service of a cluster.</summary>
    Replica,

    /// <summary>One service alone on loopback, which answers calls and takes no steps.</summary>
    Bare,

    /// <summary>Web pages that call the API of other processes.</summary>
    PagesOnly,
}
