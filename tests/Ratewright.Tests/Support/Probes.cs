using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>Small ways to call a server, and to be called by one.</summary>
public static class Probes
{
    private static readonly HttpClient Http = new();

    /// <summary>The call fails with this status and these words.</summary>
    public static async Task Refused(StatusCode code, string words, Func<Task> call)
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(call);
        Assert.True(refusal.StatusCode == code && refusal.Status.Detail.Contains(words), refusal.Message);
    }

    /// <param name="wanted">Healthy, Degraded or Unhealthy.</param>
    public static Task UntilReadiness(string address, string wanted) =>
        Repo.Until(
            async () =>
            {
                using var response = await Http.GetAsync(address + Health.ReadyPath);
                return await response.Content.ReadAsStringAsync() == wanted;
            },
            $"{address} is {wanted}"
        );

    public static async Task<(HttpStatusCode Status, string Body)> Post(string url, string json, string? token = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        using var response = await Http.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>A loopback port, for a program that cannot pick its own.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>An HTTP server on a free loopback port.</summary>
    public static async Task<WebApplication> Listen(RequestDelegate answer)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        app.Run(answer);
        await app.StartAsync();
        return app;
    }
}
