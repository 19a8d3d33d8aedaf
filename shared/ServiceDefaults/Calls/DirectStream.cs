using System.Threading.Channels;
using Google.Protobuf;
using Grpc.Core;

namespace Ratewright.ServiceDefaults;

/// <summary>Both ends of a call's stream of messages, within one process.</summary>
internal sealed class DirectStream<T> : IClientStreamWriter<T>, IServerStreamWriter<T>, IAsyncStreamReader<T>
    where T : class
{
    // The writer waits for the reader, so that an upload is never all in memory.
    private readonly Channel<T> _messages = Channel.CreateBounded<T>(capacity: 2);

    public WriteOptions? WriteOptions { get; set; }

    public T Current { get; private set; } = null!;

    /// <summary>Goes through its bytes, since a clone would share those that the writer uses again.</summary>
    public static T CopyOf(T message)
    {
        var original = (IMessage)message;
        return (T)original.Descriptor.Parser.ParseFrom(original.ToByteArray());
    }

    /// <summary>Ends the stream when its call does, and with the call's failure if there is one.</summary>
    public void EndWith(Task call) =>
        call.ContinueWith(
            ended => _messages.Writer.TryComplete(ended.Exception?.InnerException),
            TaskScheduler.Default
        );

    public Task WriteAsync(T message) => WriteAsync(message, CancellationToken.None);

    /// <exception cref="RpcException">The call has ended.</exception>
    public async Task WriteAsync(T message, CancellationToken cancellationToken)
    {
        try
        {
            await _messages.Writer.WriteAsync(CopyOf(message), cancellationToken);
        }
        catch (ChannelClosedException closed)
        {
            throw closed.InnerException as RpcException ?? new RpcException(Status.DefaultCancelled);
        }
    }

    public Task CompleteAsync()
    {
        _messages.Writer.TryComplete();
        return Task.CompletedTask;
    }

    public async Task<bool> MoveNext(CancellationToken cancellationToken)
    {
        if (!await _messages.Reader.WaitToReadAsync(cancellationToken))
            return false;
        Current = await _messages.Reader.ReadAsync(cancellationToken);
        return true;
    }
}
